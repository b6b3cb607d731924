/*
 * Starts the named program, waits for its answer to a ping, and prints the ways in which it can
 * then look inside. It is the parent, so Yama lets it try.
 */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/ptrace.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static void
try_file(pid_t child, const char *name)
{
	char path[64];
	int fd;

	(void)snprintf(path, sizeof(path), "/proc/%d/%s", (int)child, name);
	if ((fd = open(path, O_RDONLY)) >= 0 && close(fd) == 0)
		puts(name);
}

int
main(int argc, char **argv)
{
	static const char ping[] = "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"ping\"}\n";
	int ends[2];
	pid_t child;
	char byte;

	if (argc != 2 || socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0 || (child = fork()) < 0)
		return 1;
	if (child == 0) {
		if (dup2(ends[1], STDIN_FILENO) >= 0 && dup2(ends[1], STDOUT_FILENO) >= 0)
			execvp(argv[1], argv + 1);
		_exit(1);
	}
	if (close(ends[1]) != 0 || write(ends[0], ping, sizeof(ping) - 1) < 0 ||
	    read(ends[0], &byte, 1) != 1)
		return 1;
	try_file(child, "environ");
	try_file(child, "mem");
	if (ptrace(PTRACE_SEIZE, child, NULL, NULL) == 0)
		puts("ptrace");
	return kill(child, SIGKILL) != 0 || waitpid(child, NULL, 0) != child;
}
