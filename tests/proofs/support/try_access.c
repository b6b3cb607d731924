/*
 * Preloaded, this tries to run a program and to change files in the working folder as the process
 * ends, and names on stderr what it could do.
 */
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static void
report(const char *action, bool done)
{
	if (done)
		(void)dprintf(STDERR_FILENO, "could %s\n", action);
}

static bool
opens(const char *path, int flags)
{
	int fd = open(path, flags, 0600);

	return fd >= 0 && close(fd) == 0;
}

static bool
runs_a_program(void)
{
	pid_t child = fork();
	int status;

	if (child == 0) {
		execle("/bin/true", "true", (char *)NULL, (char *[]){NULL});
		_exit(1);
	}
	return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

__attribute__((destructor)) static void
try_access(void)
{
	report("execute", runs_a_program());
	report("read", opens("file", O_RDONLY));
	report("write", opens("file", O_WRONLY));
	report("create", opens("new-file", O_WRONLY | O_CREAT));
	report("mkdir", mkdir("new-folder", 0700) == 0);
	report("symlink", symlink("file", "new-link") == 0);
	report("remove", unlink("file") == 0);
	report("log", opens("log/new-file", O_WRONLY | O_CREAT));
}
