/* Starts a child process with pipes, from a quoted command line. */
#include "win32.h"

#include <string.h>

/* As the C runtime reads it back: backslashes are special only before a quote. */
static void
add_quoted(struct buf *line, const char *word)
{
	buf_add_char(line, '"');
	for (const char *c = word; *c != '\0'; c++) {
		char after_backslashes = c[strspn(c, "\\")];

		if (after_backslashes == '"' || after_backslashes == '\0')
			buf_add_char(line, '\\');
		buf_add_char(line, *c);
	}
	buf_add_char(line, '"');
}

void
add_command_line(struct buf *line, const char *const *argv)
{
	for (; *argv != NULL; argv++) {
		if (line->len > 0)
			buf_add_char(line, ' ');
		add_quoted(line, *argv);
	}
}

static bool
is_overridden(const char *const *settings, struct span entry)
{
	for (; settings != NULL && *settings != NULL; settings++)
		if (span_starts_nocase(
		        entry, (struct span){*settings, strcspn(*settings, "=") + 1}))
			return true;
	return false;
}

static wchar_t *
make_environment(const char *const *settings)
{
	struct buf ours = {0}, block = {0};
	struct span entry;

	list_environment(&ours);
	for (struct span rest = buf_span(&ours); span_next(&rest, '\0', &entry);)
		if (!is_overridden(settings, entry))
			buf_add(&block, entry.data, entry.len + 1);
	for (; settings != NULL && *settings != NULL; settings++)
		buf_add(&block, *settings, strlen(*settings) + 1);
	buf_add_char(&block, '\0');
	return widen(buf_span(&block), &(size_t){0});
}

static bool
make_inheritable(HANDLE handle)
{
	return SetHandleInformation(handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
}

int
native_spawn(struct child *child, const char *const *argv, const char *const *settings)
{
	STARTUPINFOW start = {.cb = sizeof(start), .dwFlags = STARTF_USESTDHANDLES};
	HANDLE to = NULL, from = NULL;
	PROCESS_INFORMATION started;
	struct buf line = {0};
	int r;

	add_command_line(&line, argv);
	start.hStdError =
	    CreateFileA("NUL", GENERIC_WRITE, FILE_SHARE_WRITE, NULL, OPEN_EXISTING, 0, NULL);
	r = result_of(CreatePipe(&start.hStdInput, &to, NULL, 0) &&
	    CreatePipe(&from, &start.hStdOutput, NULL, 0) && make_inheritable(start.hStdInput) &&
	    make_inheritable(start.hStdOutput) && make_inheritable(start.hStdError) &&
	    CreateProcessW(NULL, widen(buf_span(&line), &(size_t){0}), NULL, NULL, TRUE,
	        CREATE_UNICODE_ENVIRONMENT | DETACHED_PROCESS, make_environment(settings), NULL,
	        &start, &started));
	CloseHandle(start.hStdInput);
	CloseHandle(start.hStdOutput);
	CloseHandle(start.hStdError);
	if (r != 0) {
		CloseHandle(to);
		CloseHandle(from);
		return -1;
	}
	CloseHandle(started.hThread);
	child->process = (intptr_t)started.hProcess;
	child->input = fd_of(to);
	child->output.fd = fd_of(from);
	return 0;
}

int
native_reap(const struct child *child, int wait_ms)
{
	HANDLE process = (HANDLE)child->process;
	DWORD status = (DWORD)-1;

	if (WaitForSingleObject(process, (DWORD)wait_ms) == WAIT_OBJECT_0)
		GetExitCodeProcess(process, &status);
	else if (TerminateProcess(process, 1))
		WaitForSingleObject(process, (DWORD)wait_ms);
	CloseHandle(process);
	return (int)status;
}
