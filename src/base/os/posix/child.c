/* Starts a child process with pipes, and reaps it. */
#include "getbased/base/os/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/clock.h"
#include "native.h"

#define STOP_CHECK_MS 2

extern char **environ;

static size_t
count_strings(const char *const *list)
{
	size_t count = 0;

	while (list != NULL && list[count] != NULL)
		count++;
	return count;
}

static bool
sets_same_name(const char *const *settings, const char *entry)
{
	size_t name_len = strcspn(entry, "=") + 1;

	for (; settings != NULL && *settings != NULL; settings++)
		if (strncmp(*settings, entry, name_len) == 0)
			return true;
	return false;
}

/* The list in the type that posix_spawn wants, with room for more. The strings are borrowed. */
static char **
copy_list(const char *const *list, size_t more)
{
	size_t count = count_strings(list);
	char **copy = mem_calloc(count + more + 1, sizeof(*copy));

	if (count > 0)
		memcpy(copy, list, count * sizeof(*copy));
	return copy;
}

static char **
make_environment(const char *const *settings)
{
	size_t inherited = count_strings((const char *const *)environ);
	size_t count = count_strings(settings);
	char **all = copy_list(settings, inherited);

	for (size_t i = 0; i < inherited; i++)
		if (!sets_same_name(settings, environ[i]))
			all[count++] = environ[i];
	return all;
}

static bool
open_pipe(int ends[static 2])
{
	return pipe(ends) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
	    fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
}

/* Returns an errno value, as posix_spawn does. */
static int
spawn(pid_t *pid, char **argv, char **environment, int input, int output)
{
	posix_spawn_file_actions_t actions;
	int code = posix_spawn_file_actions_init(&actions);

	if (code != 0)
		return code;
	if ((code = posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO)) == 0 &&
	    (code = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO)) == 0 &&
	    (code = posix_spawn_file_actions_addopen(
	         &actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0)) == 0)
		code = posix_spawnp(pid, argv[0], &actions, NULL, argv, environment);
	posix_spawn_file_actions_destroy(&actions);
	return code;
}

int
native_spawn(struct child *child, const char *const *argv, const char *const *settings)
{
	char **arguments = copy_list(argv, 0), **environment = make_environment(settings);
	int to[2] = {-1, -1}, from[2] = {-1, -1}, code;
	pid_t pid = 0;

	if (!open_pipe(to) || !open_pipe(from))
		code = errno;
	else
		code = spawn(&pid, arguments, environment, to[0], from[1]);
	fd_close(to[0]);
	fd_close(from[1]);
	if (code != 0) {
		fd_close(to[1]);
		fd_close(from[0]);
		errno = code;
		return -1;
	}
	child->process = pid;
	child->input = to[1];
	child->output.fd = from[0];
	return 0;
}

int
native_reap(const struct child *child, int wait_ms)
{
	pid_t pid = (pid_t)child->process, ended;
	int status = 0;

	for (int waited = 0; (ended = waitpid(pid, &status, WNOHANG)) == 0;
	     waited += STOP_CHECK_MS) {
		if (waited >= wait_ms && kill(pid, SIGKILL) != 0)
			break;
		clock_sleep_ms(STOP_CHECK_MS);
	}
	return ended == pid && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}
