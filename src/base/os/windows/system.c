/* The home folder, the clocks and other facts about a Windows machine. */
#include "getbased/base/os/system.h"

#include "win32.h"

#include <stdlib.h>
#include <userenv.h>
#include <wchar.h>

#include "getbased/base/os/clock.h"
#include "getbased/base/strings.h"

/* The system counts time in steps of 100 ns from 1601. */
#define STEPS_A_MS 10000
#define MS_BEFORE_1970 INT64_C(11644473600000)

const char system_name[] = "windows";
const char system_program_suffix[] = ".exe";
const char native_separator = '\\';

/* On Windows no client records its process in a lock file, so there is none to look for. */
bool
system_runs_process(struct span host, long long id)
{
	(void)host;
	(void)id;
	return false;
}

/* Not HOME: a Unix shell sets that, and the clients neither read it nor pass it on. */
bool
native_home(struct buf *out)
{
	const char *home = getenv("USERPROFILE");
	wchar_t profile[MAX_PATH];
	DWORD size = MAX_PATH;
	HANDLE token;

	if (path_is_absolute(span_of(home))) {
		buf_add_text(out, home);
		return true;
	}
	if (!OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &token) ||
	    close_after(token, GetUserProfileDirectoryW(token, profile, &size)) != 0)
		return false;
	add_narrowed(out, profile, wcslen(profile));
	return true;
}

int64_t
clock_unix_ms(void)
{
	FILETIME now;

	GetSystemTimeAsFileTime(&now);
	return ((int64_t)now.dwHighDateTime << 32 | now.dwLowDateTime) / STEPS_A_MS -
	    MS_BEFORE_1970;
}

int64_t
clock_monotonic_ms(void)
{
	return (int64_t)GetTickCount64();
}

void
clock_sleep_ms(int ms)
{
	Sleep((DWORD)ms);
}

bool
clock_local_time(time_t when, struct tm *parts)
{
	return localtime_s(parts, &when) == 0;
}

void
system_avoid_spaces(struct buf *path)
{
	struct span whole = buf_span(path), folder = path_folder(whole);
	size_t end = folder.len;
	char shorter[MAX_PATH];
	struct buf result = {0};
	DWORD len;

	/* Only up to the last folder with a space, since those below it may not exist yet. */
	while (end > 0 && folder.data[end - 1] != ' ')
		end--;
	if (end == 0)
		return;
	while (folder.data[end] != '\\' && folder.data[end] != '/')
		end++;
	len = GetShortPathNameA(string_copy(span_head(folder, end)), shorter, sizeof(shorter));
	if (len == 0 || len >= sizeof(shorter))
		return;
	buf_printf(&result, "%s%.*s", shorter, SPAN_ARGS(span_from(whole, end)));
	*path = result;
}
