/* Keeps a change to a file whole, against this program's other processes and against Ctrl-C. */
#ifndef GETBASED_BASE_OS_LOCK_H
#define GETBASED_BASE_OS_LOCK_H

#include <stdbool.h>

/*
 * Waits until no other process of ours is writing in the file's folder, and postpones the signals
 * that end a program. The system releases the lock if the process is killed. Returns false if the
 * lock could not be had, as on some network drives. Calls nest, and each needs its lock_end.
 */
bool lock_begin(const char *path);
void lock_end(void);

#endif
