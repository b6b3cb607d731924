/*
 * A program of its own, PROGRAM with a "w" after it, which runs PROGRAM at login. Windows would
 * give a console program a window, so this one has no console and starts the other with a hidden
 * one. It also does what systemd and launchd do elsewhere: it restarts the program, and stops it
 * when asked.
 */
#define WIN32_LEAN_AND_MEAN
#include <wchar.h>
#include <windows.h>

#include "getbased/base/os/login.h"

#define PATH_MAX_UNITS 4096
#define OWN_ENDING L"w.exe"

/* Turns this program's path into the other's. */
static bool
find_program(wchar_t path[static PATH_MAX_UNITS])
{
	size_t len = GetModuleFileNameW(NULL, path, PATH_MAX_UNITS), ending = wcslen(OWN_ENDING);

	if (len < ending || len >= PATH_MAX_UNITS || _wcsicmp(path + len - ending, OWN_ENDING) != 0)
		return false;
	wmemmove(path + len - ending, path + len - ending + 1, ending);
	return true;
}

/* Runs the program with this one's arguments. Returns whether it failed and should run again. */
static bool
run(const wchar_t *program, HANDLE stop)
{
	STARTUPINFOW start = {.cb = sizeof(start)};
	PROCESS_INFORMATION child;
	DWORD status = 0;

	if (!CreateProcessW(program, GetCommandLineW(), NULL, NULL, FALSE, CREATE_NO_WINDOW, NULL,
	        NULL, &start, &child))
		return false;
	if (WaitForMultipleObjects(2, (HANDLE[]){child.hProcess, stop}, FALSE, INFINITE) ==
	    WAIT_OBJECT_0)
		GetExitCodeProcess(child.hProcess, &status);
	else if (TerminateProcess(child.hProcess, 0))
		WaitForSingleObject(child.hProcess, INFINITE);
	CloseHandle(child.hThread);
	CloseHandle(child.hProcess);
	return status != 0;
}

int
main(void)
{
	HANDLE stop = CreateEventA(NULL, TRUE, FALSE, PROGRAM LOGIN_SUFFIX);
	wchar_t program[PATH_MAX_UNITS];

	if (stop == NULL || GetLastError() == ERROR_ALREADY_EXISTS || !find_program(program))
		return 1;
	while (run(program, stop) &&
	    WaitForSingleObject(stop, LOGIN_RESTART_SECONDS * 1000) == WAIT_TIMEOUT)
		continue;
	return 0;
}
