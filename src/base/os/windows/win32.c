/* Converts between Windows's handles, errors and strings and ours. */
#include "win32.h"

#include <errno.h>
#include <wchar.h>

#include "getbased/base/mem.h"

static const struct {
	DWORD code;
	int number;
} errors[] = {
    {ERROR_FILE_NOT_FOUND, ENOENT},
    {ERROR_PATH_NOT_FOUND, ENOENT},
    {ERROR_INVALID_DRIVE, ENOENT},
    {ERROR_BAD_NETPATH, ENOENT},
    {ERROR_ACCESS_DENIED, EACCES},
    {ERROR_WRITE_PROTECT, EROFS},
    {ERROR_SHARING_VIOLATION, EBUSY},
    {ERROR_LOCK_VIOLATION, EBUSY},
    {ERROR_USER_MAPPED_FILE, EBUSY},
    {ERROR_FILE_EXISTS, EEXIST},
    {ERROR_ALREADY_EXISTS, EEXIST},
    {ERROR_DISK_FULL, ENOSPC},
    {ERROR_HANDLE_DISK_FULL, ENOSPC},
    {ERROR_BROKEN_PIPE, EPIPE},
    {ERROR_NO_DATA, EPIPE},
    {ERROR_PIPE_NOT_CONNECTED, EPIPE},
    {ERROR_INVALID_NAME, EINVAL},
    {ERROR_FILENAME_EXCED_RANGE, ENAMETOOLONG},
    {ERROR_BAD_EXE_FORMAT, ENOEXEC},
    {ERROR_NOT_ENOUGH_MEMORY, ENOMEM},
};

HANDLE
handle_of(int fd)
{
	static const DWORD standard[] = {STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE};

	return fd >= FD_IN && fd <= FD_ERR ? GetStdHandle(standard[fd]) : LongToHandle(fd);
}

int
fd_of(HANDLE handle)
{
	return HandleToLong(handle);
}

int
result_of(bool worked)
{
	DWORD code = GetLastError();

	if (worked)
		return 0;
	errno = EIO;
	for (size_t i = 0; i < COUNT_OF(errors); i++)
		if (errors[i].code == code)
			errno = errors[i].number;
	return -1;
}

int
close_after(HANDLE handle, bool worked)
{
	int r = result_of(worked);

	if (handle != INVALID_HANDLE_VALUE)
		CloseHandle(handle);
	return r;
}

wchar_t *
widen(struct span text, size_t *len)
{
	wchar_t *wide = mem_calloc(text.len + 1, sizeof(*wide));

	*len =
	    (size_t)MultiByteToWideChar(CP_UTF8, 0, text.data, (int)text.len, wide, (int)text.len);
	return wide;
}

void
add_narrowed(struct buf *out, const wchar_t *text, size_t len)
{
	size_t most = 3 * len;
	char *room = buf_reserve(out, most);

	buf_commit(out,
	    (size_t)WideCharToMultiByte(CP_UTF8, 0, text, (int)len, room, (int)most, NULL, NULL));
}

void
list_environment(struct buf *entries)
{
	wchar_t *block = GetEnvironmentStringsW();
	size_t len = 0;

	/* Without the list, no restriction that is set in it would be obeyed. */
	if (block == NULL)
		mem_exhausted();
	while (block[len] != L'\0')
		len += wcslen(block + len) + 1;
	add_narrowed(entries, block, len);
	mem_wipe(block, len * sizeof(*block));
	FreeEnvironmentStringsW(block);
}
