/* Opens, lists, creates and renames files, and waits for programs that hold them open. */
#include "win32.h"

#include <errno.h>
#include <stdio.h>
#include <wchar.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/private.h"

/* A virus scanner or an indexer holds each new file for a moment. */
#define BUSY_WAIT_MS 1000
#define BUSY_PAUSE_MS 50

#define ASIDE_SUFFIX ".replaced-"
#define LINK_MAX_BYTES 4096

const char file_privacy_advice[] =
    "In its Properties, under Security, remove everyone but yourself.";

enum file_kind
file_kind(const char *path)
{
	DWORD attributes = GetFileAttributesA(path);

	if (attributes == INVALID_FILE_ATTRIBUTES)
		return FILE_IS_MISSING;
	return (attributes & FILE_ATTRIBUTE_DIRECTORY) != 0 ? FILE_IS_FOLDER : FILE_IS_REGULAR;
}

static uint64_t
join_halves(DWORD high, DWORD low)
{
	return (uint64_t)high << 32 | low;
}

struct file_stamp
file_stamp(const char *path)
{
	WIN32_FILE_ATTRIBUTE_DATA status;

	if (!GetFileAttributesExA(path, GetFileExInfoStandard, &status))
		return (struct file_stamp){0};
	return (struct file_stamp){
	    join_halves(status.ftCreationTime.dwHighDateTime, status.ftCreationTime.dwLowDateTime),
	    join_halves(status.nFileSizeHigh, status.nFileSizeLow),
	    join_halves(
	        status.ftLastWriteTime.dwHighDateTime, status.ftLastWriteTime.dwLowDateTime)};
}

bool
file_can_run(const char *path)
{
	static const char *const endings[] = {".exe", ".com", ".cmd", ".bat"};
	struct span name = span_of(path);
	struct buf completed = {0};

	for (size_t i = 0; i < COUNT_OF(endings); i++)
		if (span_equal_nocase(span_from(name, name.len - 4), span_of(endings[i])))
			return file_kind(path) == FILE_IS_REGULAR;
	buf_printf(&completed, "%s.exe", path);
	return file_kind(completed.data) == FILE_IS_REGULAR;
}

bool
native_is_writable(const char *path)
{
	DWORD attributes = GetFileAttributesA(path);
	HANDLE file;

	/* On a folder the read-only mark means something else. */
	if ((attributes & (FILE_ATTRIBUTE_READONLY | FILE_ATTRIBUTE_DIRECTORY)) ==
	    FILE_ATTRIBUTE_READONLY)
		return false;
	file = acl_open(path, FILE_WRITE_DATA, OPEN_EXISTING, NULL);
	return close_after(file, file != INVALID_HANDLE_VALUE) == 0 || errno == EBUSY;
}

/* "Run as administrator" keeps the user, or brings the other's home folder with it. */
bool
native_is_foreign(const char *folder)
{
	(void)folder;
	return false;
}

/* Windows has no sudo that keeps one user's folders and takes another's identity. */
bool
private_is_another_users(const char *path)
{
	(void)path;
	return false;
}

void
private_restrict(int fd)
{
	HANDLE file;

	if (GetFileType(handle_of(fd)) != FILE_TYPE_DISK)
		return;
	file = ReOpenFile(handle_of(fd), READ_CONTROL | WRITE_DAC,
	    FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, 0);
	(void)close_after(file, file != INVALID_HANDLE_VALUE && acl_make_private(file));
}

int
native_open(const char *path, struct file_info *info)
{
	HANDLE file;

	for (int waited = 0;
	     (file = acl_open(path, GENERIC_READ, OPEN_EXISTING, NULL)) == INVALID_HANDLE_VALUE;
	     waited += BUSY_PAUSE_MS) {
		if (GetLastError() != ERROR_SHARING_VIOLATION || waited >= BUSY_WAIT_MS)
			return result_of(false);
		Sleep(BUSY_PAUSE_MS);
	}
	info->kind = GetFileType(file) == FILE_TYPE_DISK ? file_kind(path) : FILE_IS_OTHER;
	info->exposed = acl_is_exposed(file);
	info->foreign = info->exposed; /* stricter than on POSIX: a reader counts too */
	(void)snprintf(info->access, sizeof(info->access), "by its access list");
	return fd_of(file);
}

bool
file_read_link(const char *path, struct buf *target)
{
	char text[LINK_MAX_BYTES];
	WIN32_FIND_DATAW item;
	HANDLE handle = FindFirstFileW(widen(span_of(path), &(size_t){0}), &item);
	struct span real = {text, 0};

	if (handle == INVALID_HANDLE_VALUE)
		return false;
	FindClose(handle);
	/* OneDrive's files are reparse points too, and lead nowhere else. */
	if ((item.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) == 0 ||
	    item.dwReserved0 != IO_REPARSE_TAG_SYMLINK ||
	    (handle = acl_open(path, 0, OPEN_EXISTING, NULL)) == INVALID_HANDLE_VALUE)
		return false;
	real.len = GetFinalPathNameByHandleA(handle, text, sizeof(text), 0);
	CloseHandle(handle);
	if (real.len == 0 || real.len >= sizeof(text))
		return false;
	if (span_skip(&real, "\\\\?\\UNC"))
		buf_add_char(target, '\\');
	span_skip(&real, "\\\\?\\");
	buf_add_span(target, real);
	return true;
}

/* In UTF-16, since the narrow call has no room for a long name of many-byte letters. */
static void
list_matches(const char *start, const char *wildcard, struct buf *names)
{
	struct buf pattern = {0};
	WIN32_FIND_DATAW item;
	HANDLE search;

	buf_printf(&pattern, "%s%s", start, wildcard);
	search = FindFirstFileW(widen(buf_span(&pattern), &(size_t){0}), &item);
	if (search == INVALID_HANDLE_VALUE)
		return;
	do
		if (wcscmp(item.cFileName, L".") != 0 && wcscmp(item.cFileName, L"..") != 0)
			add_narrowed(names, item.cFileName, wcslen(item.cFileName) + 1);
	while (FindNextFileW(search, &item));
	FindClose(search);
}

void
file_list_folder(const char *path, struct buf *names)
{
	list_matches(path, "/*", names);
}

/* MOVEFILE_WRITE_THROUGH has seen to it. */
void
file_sync_folder(const char *path)
{
	(void)path;
}

int
native_remove_folder(const char *path)
{
	return result_of(RemoveDirectoryA(path));
}

static bool
is_held_open(void)
{
	return GetLastError() == ERROR_ACCESS_DENIED || GetLastError() == ERROR_SHARING_VIOLATION;
}

/* Moves a file over another, or with none deletes it, once a short hold on either has ended. */
static bool
move_patiently(const char *from, const char *to)
{
	for (int waited = 0;; waited += BUSY_PAUSE_MS) {
		if (to != NULL
		        ? MoveFileExA(from, to, MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH)
		        : DeleteFileA(from))
			return true;
		if (!is_held_open() || waited >= BUSY_WAIT_MS)
			return false;
		Sleep(BUSY_PAUSE_MS);
	}
}

int
native_remove(const char *path)
{
	return result_of(move_patiently(path, NULL));
}

/* What was moved aside can be deleted only once it has stopped running. */
static void
remove_replaced(const char *path)
{
	struct buf names = {0}, old = {0};
	struct span name;

	list_matches(path, ASIDE_SUFFIX "*", &names);
	for (struct span rest = buf_span(&names); span_next(&rest, '\0', &name); buf_free(&old)) {
		buf_printf(&old, "%.*s%s", SPAN_ARGS(path_folder(span_of(path))), name.data);
		(void)DeleteFileA(buf_text(&old));
	}
}

/* An open file or a running program cannot be replaced, but can mostly be moved aside. */
int
native_rename(const char *from, const char *to)
{
	struct buf aside = {0};
	int r = result_of(move_patiently(from, to));

	if (r != 0 && (errno == EACCES || errno == EBUSY)) {
		buf_printf(&aside, "%s" ASIDE_SUFFIX "%llx", to, GetTickCount64());
		if ((r = result_of(MoveFileExA(to, buf_text(&aside), 0))) == 0 &&
		    (r = result_of(move_patiently(from, to))) != 0)
			(void)MoveFileExA(aside.data, to, 0);
	}
	if (r == 0)
		remove_replaced(to);
	return r;
}

static int
fill(HANDLE file, struct span bytes)
{
	return close_after(file,
	    file != INVALID_HANDLE_VALUE && fd_write_all(fd_of(file), bytes) == 0 &&
	        SetEndOfFile(file) && FlushFileBuffers(file));
}

int
native_create(const char *path, struct span bytes, const char *model, enum snapshot_mode mode)
{
	return fill(
	    acl_open(path, GENERIC_WRITE, CREATE_NEW, mode == SNAPSHOT_PRIVATE ? NULL : model),
	    bytes);
}

/* A regular file that is private, or has been made so where the file system can. */
static HANDLE
open_private(const char *path, DWORD access, DWORD disposition)
{
	HANDLE file = acl_open(path, access | READ_CONTROL | WRITE_DAC, disposition, NULL);

	if (file != INVALID_HANDLE_VALUE && GetFileType(file) == FILE_TYPE_DISK &&
	    (!acl_is_exposed(file) || acl_make_private(file)))
		return file;
	if (file != INVALID_HANDLE_VALUE) {
		CloseHandle(file);
		SetLastError(ERROR_ACCESS_DENIED);
	}
	return INVALID_HANDLE_VALUE;
}

int
native_overwrite(const char *path, struct span bytes, enum snapshot_mode mode)
{
	return fill(mode == SNAPSHOT_PRIVATE ? open_private(path, GENERIC_WRITE, OPEN_EXISTING)
	                                     : acl_open(path, GENERIC_WRITE, OPEN_EXISTING, NULL),
	    bytes);
}

static bool
is_full(const char *path, size_t limit)
{
	WIN32_FILE_ATTRIBUTE_DATA status;

	return GetFileAttributesExA(path, GetFileExInfoStandard, &status) &&
	    (status.nFileSizeHigh > 0 || status.nFileSizeLow >= limit);
}

/* A full disk can tear the last line, and the next must not be joined to that. */
static bool
ends_inside_a_line(HANDLE file)
{
	const LARGE_INTEGER one_back = {.QuadPart = -1};
	DWORD count;
	char last;

	return SetFilePointerEx(file, one_back, NULL, FILE_END) &&
	    ReadFile(file, &last, 1, &count, NULL) && count == 1 && last != '\n';
}

int
native_append(const char *path, struct span line, size_t limit, const char *old_path)
{
	const DWORD access = GENERIC_READ | FILE_APPEND_DATA;
	HANDLE file = open_private(path, access, OPEN_ALWAYS);

	if (file != INVALID_HANDLE_VALUE && is_full(path, limit)) {
		/* A lock keeps writers out of its bytes, so this one is on a byte that no log has.
		 */
		if (LockFile(file, 0, MAXLONG, 1, 0) && is_full(path, limit))
			(void)MoveFileExA(path, old_path, MOVEFILE_REPLACE_EXISTING);
		CloseHandle(file);
		file = open_private(path, access, OPEN_ALWAYS);
	}
	if (file != INVALID_HANDLE_VALUE && line.len > 0 && ends_inside_a_line(file) &&
	    fd_write_all(fd_of(file), SPAN("\n")) != 0)
		return close_after(file, false);
	return close_after(
	    file, file != INVALID_HANDLE_VALUE && fd_write_all(fd_of(file), line) == 0);
}
