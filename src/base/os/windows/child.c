#include "win32.h"

#include <string.h>

#include "getbased/base/mem.h"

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

static wchar_t *
widen_and_free(struct buf *text)
{
	size_t len;
	wchar_t *wide = text->failed ? NULL : widen(buf_span(text), &len);

	buf_free(text);
	return wide;
}

static wchar_t *
make_command_line(const char *const *argv)
{
	struct buf line = {0};

	for (; *argv != NULL; argv++) {
		if (line.len > 0)
			buf_add_char(&line, ' ');
		add_quoted(&line, *argv);
	}
	return widen_and_free(&line);
}

static bool
is_set_anew(const char *const *settings, struct span entry)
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
	block.failed = ours.failed;
	for (struct span rest = buf_span(&ours); span_next(&rest, '\0', &entry);)
		if (!is_set_anew(settings, entry))
			buf_add(&block, entry.data, entry.len + 1);
	for (; settings != NULL && *settings != NULL; settings++)
		buf_add(&block, *settings, strlen(*settings) + 1);
	buf_add_char(&block, '\0');
	buf_free(&ours);
	return widen_and_free(&block);
}

static bool
pass_on(HANDLE handle)
{
	return SetHandleInformation(handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
}

int
native_spawn(struct child *child, const char *const *argv, const char *const *settings)
{
	wchar_t *line = make_command_line(argv), *environment = make_environment(settings);
	STARTUPINFOW start = {.cb = sizeof(start), .dwFlags = STARTF_USESTDHANDLES};
	HANDLE to = NULL, from = NULL;
	PROCESS_INFORMATION started;
	int r;

	start.hStdError =
	    CreateFileA("NUL", GENERIC_WRITE, FILE_SHARE_WRITE, NULL, OPEN_EXISTING, 0, NULL);
	r = result_of(line != NULL && environment != NULL &&
	    CreatePipe(&start.hStdInput, &to, NULL, 0) &&
	    CreatePipe(&from, &start.hStdOutput, NULL, 0) && pass_on(start.hStdInput) &&
	    pass_on(start.hStdOutput) && pass_on(start.hStdError) &&
	    CreateProcessW(NULL, line, NULL, NULL, TRUE,
	        CREATE_UNICODE_ENVIRONMENT | DETACHED_PROCESS, environment, NULL, &start,
	        &started));
	mem_free(line);
	mem_free(environment);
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

void
native_reap(const struct child *child, int wait_ms)
{
	HANDLE process = (HANDLE)child->process;

	if (WaitForSingleObject(process, (DWORD)wait_ms) != WAIT_OBJECT_0 &&
	    TerminateProcess(process, 1))
		WaitForSingleObject(process, (DWORD)wait_ms);
	CloseHandle(process);
}
