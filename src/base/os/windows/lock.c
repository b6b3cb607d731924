/* The writers' lock, as one named mutex for all folders. */
#include "lock.h"

#include "win32.h"

#define WAIT_MS 10000

static HANDLE mutex;
static int depth;
static bool owned;

/* Windows runs this on another thread, and ends the process when it returns. */
static BOOL WINAPI
wait_for_writer(DWORD event)
{
	(void)event;
	(void)WaitForSingleObject(mutex, WAIT_MS);
	return FALSE;
}

bool
lock_begin(const char *path)
{
	(void)path;
	if (mutex == NULL && (mutex = CreateMutexA(NULL, FALSE, "getbased-mcp-writer")) != NULL)
		(void)SetConsoleCtrlHandler(wait_for_writer, TRUE);
	if (depth++ == 0 && mutex != NULL) {
		DWORD result = WaitForSingleObject(mutex, WAIT_MS);

		owned = result == WAIT_OBJECT_0 || result == WAIT_ABANDONED;
	}
	return owned;
}

void
lock_end(void)
{
	if (--depth > 0 || !owned)
		return;
	owned = false;
	(void)ReleaseMutex(mutex);
}
