/* Starting at login through the user's Run key, which names launcher.c's program. */
#include "getbased/base/os/login.h"

#include "getbased/base/os/own_path.h"
#include "win32.h"

#define RUN_KEY L"Software\\Microsoft\\Windows\\CurrentVersion\\Run"
/* Where Settings → Apps → Startup records an entry that the user has switched off. */
#define SWITCHES_KEY L"Software\\Microsoft\\Windows\\CurrentVersion\\Explorer\\StartupApproved\\Run"
#define RUN_MAX_UNITS 260
#define STOP_WAIT_MS 5000
#define STOP_CHECK_MS 50

/* The name of the registry's value, and of the event that stops the launcher. */
static wchar_t *
label_of(const char *name)
{
	struct buf label = {0};

	buf_printf(&label, "%s" LOGIN_SUFFIX, name);
	return widen(buf_span(&label), &(size_t){0});
}

/* The event exists for as long as the launcher runs. */
static void
stop_launcher(const wchar_t *label)
{
	HANDLE event;

	for (int waited = 0; waited < STOP_WAIT_MS &&
	     (event = OpenEventW(EVENT_MODIFY_STATE, FALSE, label)) != NULL;
	     waited += STOP_CHECK_MS) {
		SetEvent(event);
		CloseHandle(event);
		Sleep(STOP_CHECK_MS);
	}
}

static const char *
launcher_beside(const char *program, const char *name)
{
	struct buf path = {0};

	buf_printf(&path, "%.*s%sw.exe", SPAN_ARGS(path_folder(span_of(program))), name);
	return path.data;
}

/* If the program has been copied to a lasting place, its launcher follows it. */
static int
provide_launcher(const char *launcher, const char *name, struct error *err)
{
	struct buf own = {0};
	const char *original;

	if (own_file(&own, err) != 0)
		return -1;
	original = launcher_beside(own.data, name);
	if (!span_equal_nocase(span_of(original), span_of(launcher)))
		(void)CopyFileA(original, launcher, FALSE);
	if (!file_can_run(launcher))
		return fail(err, ERR_FILE,
		    "%s is missing, and starting at login needs it. Install the release again.",
		    original);
	return 0;
}

static bool
start_launcher(wchar_t *line)
{
	STARTUPINFOW start = {.cb = sizeof(start)};
	PROCESS_INFORMATION started;
	wchar_t folder[MAX_PATH];

	/* Its working folder is one that nobody will want to delete. */
	if (GetSystemDirectoryW(folder, MAX_PATH) == 0 ||
	    !CreateProcessW(
	        NULL, line, NULL, NULL, FALSE, DETACHED_PROCESS, NULL, folder, &start, &started))
		return false;
	CloseHandle(started.hThread);
	CloseHandle(started.hProcess);
	return true;
}

int
login_add(const char *name, const char *const *argv, struct error *err)
{
	const char *launcher = launcher_beside(argv[0], name);
	const wchar_t *label = label_of(name);
	struct buf command = {0};
	wchar_t *line;
	size_t len;

	add_command_line(&command, (const char *[]){launcher, NULL});
	add_command_line(&command, argv + 1);
	line = widen(buf_span(&command), &len);
	if (len > RUN_MAX_UNITS)
		return fail(err, ERR_FILE,
		    "The command is longer than the %d characters that Windows starts at login. "
		    "Move "
		    "the program to a folder with a shorter path.",
		    RUN_MAX_UNITS);
	stop_launcher(label);
	if (provide_launcher(launcher, name, err) == 0) {
		(void)RegDeleteKeyValueW(HKEY_CURRENT_USER, SWITCHES_KEY, label);
		if (RegSetKeyValueW(HKEY_CURRENT_USER, RUN_KEY, label, REG_SZ, line,
		        (DWORD)((len + 1) * sizeof(*line))) == ERROR_SUCCESS &&
		    start_launcher(line))
			return 0;
		error_format(err, ERR_INTERNAL,
		    "Windows refused, so nothing was set to start at login. A virus scanner or a "
		    "company's policy may forbid it.");
	}
	(void)RegDeleteKeyValueW(HKEY_CURRENT_USER, RUN_KEY, label);
	return -1;
}

int
login_remove(const char *name, bool *existed, struct error *err)
{
	LSTATUS status = RegDeleteKeyValueW(HKEY_CURRENT_USER, RUN_KEY, label_of(name));

	stop_launcher(label_of(name));
	if (!(*existed = status == ERROR_SUCCESS) && status != ERROR_FILE_NOT_FOUND)
		return fail(err, ERR_INTERNAL,
		    "Windows refused to remove the entry. Switch it off under Settings → Apps → "
		    "Startup.");
	return 0;
}
