/* Hardens the process, takes variables from its environment, and finds its own file. */
#include "getbased/base/os/process.h"

#include <stdlib.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/own_path.h"
#include "win32.h"

#define PATH_MAX_UNITS 4096

int
native_start(void)
{
	DWORD mode;

	/* No dialog, and no crash dump. */
	SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
	/* Only colour depends on this. */
	if (GetConsoleMode(handle_of(FD_OUT), &mode))
		SetConsoleMode(handle_of(FD_OUT), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
	if (getenv("SSLKEYLOGFILE") != NULL && _putenv("SSLKEYLOGFILE=") != 0)
		return -1;
	/* Or a library that is loaded later could come from the Downloads folder that we are in. */
	return result_of(SetDefaultDllDirectories(LOAD_LIBRARY_SEARCH_SYSTEM32));
}

/* The C runtime's copy is wiped. The system's is removed, which is all that Windows offers. */
static void
remove_variable(struct span entry)
{
	struct buf name = {0};
	char *value;

	buf_add(&name, entry.data, strcspn(entry.data, "="));
	if ((value = getenv(buf_text(&name))) != NULL)
		mem_wipe(value, strlen(value));
	buf_add_char(&name, '=');
	(void)_putenv(buf_text(&name));
}

void
process_take_variables(bool (*take)(const char *entry, void *context), void *context)
{
	struct buf entries = {0};
	struct span entry;

	list_environment(&entries);
	for (struct span rest = buf_span(&entries); span_next(&rest, '\0', &entry);)
		if (!span_starts(entry, "=") && take(entry.data, context))
			remove_variable(entry);
	buf_free(&entries); /* It holds the secrets, and this scope lasts as long as the command. */
}

int
own_file(struct buf *path, struct error *err)
{
	wchar_t name[PATH_MAX_UNITS];
	DWORD len = GetModuleFileNameW(NULL, name, PATH_MAX_UNITS);

	if (len == 0 || len >= PATH_MAX_UNITS)
		return fail(err, ERR_FILE,
		    "This program cannot find its own file. Move it to a folder with a shorter "
		    "path.");
	add_narrowed(path, name, len);
	return 0;
}

/* Windows gives the name that the program was started by, link or not. */
int
own_path(struct buf *path, struct error *err)
{
	return own_file(path, err);
}
