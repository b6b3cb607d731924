/* Reads and writes handles, and converts for the console, which speaks UTF-16. */
#include "win32.h"

#include <string.h>
#include <winternl.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/clock.h"

#define PIECE_MAX_BYTES ((size_t)1 << 20)
#define PEEK_PAUSE_MS 5

/* The console takes no longer line than there is room for, and a setup command is long. */
#define LINE_MAX_UNITS 8192
#define CTRL_Z L'\x1a'

#define PIPE_STATE_CLOSING 4

/* What is left of the line that was last typed. Only one thread reads the console. */
static struct buf typed;

static bool
is_console(HANDLE handle)
{
	DWORD mode;

	return GetFileType(handle) == FILE_TYPE_CHAR && GetConsoleMode(handle, &mode);
}

/* A console gives and takes letters outside ASCII only as UTF-16. */
static ptrdiff_t
read_console(HANDLE console, void *bytes, size_t len)
{
	if (typed.len == 0) {
		wchar_t line[LINE_MAX_UNITS];
		DWORD count;

		if (!ReadConsoleW(console, line, LINE_MAX_UNITS, &count, NULL))
			return result_of(false);
		if (count == 0 || line[0] == CTRL_Z)
			return 0;
		if (count >= 2 && line[count - 2] == L'\r')
			line[--count - 1] = L'\n';
		add_narrowed(&typed, line, count);
		mem_wipe(line, sizeof(line));
		mem_lasting(typed.data);
	}
	len = len < typed.len ? len : typed.len;
	memcpy(bytes, typed.data, len);
	memmove(typed.data, typed.data + len, typed.len - len);
	buf_truncate(&typed, typed.len - len);
	return (ptrdiff_t)len;
}

static int
write_console(HANDLE console, struct span text)
{
	size_t len = 0;
	wchar_t *wide = widen(text, &len);
	DWORD written;
	int r = result_of(WriteConsoleW(console, wide, (DWORD)len, &written, NULL));

	mem_free(wide);
	return r;
}

static DWORD
piece_of(size_t len)
{
	return (DWORD)(len < PIECE_MAX_BYTES ? len : PIECE_MAX_BYTES);
}

ptrdiff_t
fd_read(int fd, void *bytes, size_t len)
{
	HANDLE handle = handle_of(fd);
	DWORD got;

	if (is_console(handle))
		return read_console(handle, bytes, len);
	if (ReadFile(handle, bytes, piece_of(len), &got, NULL))
		return got;
	/* A pipe ends with an error. */
	return handle == NULL || GetLastError() == ERROR_BROKEN_PIPE ? 0 : result_of(false);
}

int
fd_write_all(int fd, struct span data)
{
	HANDLE handle = handle_of(fd);

	if (is_console(handle))
		return write_console(handle, data);
	for (DWORD written; handle != NULL && data.len > 0; data = span_from(data, written))
		if (!WriteFile(handle, data.data, piece_of(data.len), &written, NULL))
			return result_of(false);
	return 0;
}

/* Windows cannot wait on a pipe. If the peek fails, the read that follows reports why. */
int
native_wait(int fd, int64_t deadline)
{
	DWORD waiting;

	while (PeekNamedPipe(handle_of(fd), NULL, 0, NULL, &waiting, NULL) && waiting == 0) {
		if (clock_monotonic_ms() >= deadline)
			return 0;
		Sleep(PEEK_PAUSE_MS);
	}
	return 1;
}

bool
fd_is_terminal(int fd)
{
	return is_console(handle_of(fd));
}

/* Win32 has no call that tells this without writing. */
bool
fd_reader_is_gone(int fd)
{
	FILE_PIPE_LOCAL_INFORMATION pipe;
	IO_STATUS_BLOCK status;

	return NtQueryInformationFile(
	           handle_of(fd), &status, &pipe, sizeof(pipe), FilePipeLocalInformation) == 0 &&
	    pipe.NamedPipeState == PIPE_STATE_CLOSING;
}

void
fd_close(int fd)
{
	if (fd >= 0)
		CloseHandle(handle_of(fd));
}
