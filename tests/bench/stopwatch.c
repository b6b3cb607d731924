/*
 * stopwatch PROGRAM [ARGUMENT...]: times a program's one-line replies to one-line requests.
 * Timed from Node, each figure would gain Node's fork and event loop, and ratios would drift to 1.
 *
 * Each line of stdin goes to the program, which is started for the first. One that has an "id"
 * waits for a reply, and prints "time <ms since the request> <ms since the start> <bytes>".
 * An empty line prints "last <the latest reply>" and only then flushes, so that our reader sleeps
 * through a measurement. The end of stdin ends the program and prints "peak <resident bytes>".
 */
#include <sys/resource.h>
#include <sys/wait.h>

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#ifdef __APPLE__
#define MAXRSS_UNIT 1L
#else
#define MAXRSS_UNIT 1024L
#endif

extern char **environ;

struct subject {
	pid_t pid;
	FILE *requests;
	FILE *replies;
	double started;
	char *reply;
	size_t reply_size;
};

static _Noreturn void
die(const char *what)
{
	(void)fprintf(stderr, "stopwatch: %s\n", what);
	exit(1);
}

static double
now_ms(void)
{
	struct timespec now;

	if (clock_gettime(CLOCK_MONOTONIC, &now) != 0)
		die("cannot read the clock");
	return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static void
open_pipe(int ends[static 2])
{
	if (pipe(ends) != 0 || fcntl(ends[0], F_SETFD, FD_CLOEXEC) != 0 ||
	    fcntl(ends[1], F_SETFD, FD_CLOEXEC) != 0)
		die("cannot make a pipe");
}

static void
start(struct subject *subject, char **command)
{
	static char reply_buffer[1 << 16];
	posix_spawn_file_actions_t actions;
	int in[2], out[2];

	open_pipe(in);
	open_pipe(out);
	subject->requests = fdopen(in[1], "w");
	subject->replies = fdopen(out[0], "r");
	if (subject->requests == NULL || subject->replies == NULL ||
	    setvbuf(subject->replies, reply_buffer, _IOFBF, sizeof(reply_buffer)) != 0 ||
	    posix_spawn_file_actions_init(&actions) != 0 ||
	    posix_spawn_file_actions_adddup2(&actions, in[0], STDIN_FILENO) != 0 ||
	    posix_spawn_file_actions_adddup2(&actions, out[1], STDOUT_FILENO) != 0)
		die("cannot prepare the program's input and output");

	subject->started = now_ms();
	if (posix_spawnp(&subject->pid, command[0], &actions, NULL, command, environ) != 0)
		die("cannot start the program");
	posix_spawn_file_actions_destroy(&actions);
	close(in[0]);
	close(out[1]);
}

static void
exchange(struct subject *subject, const char *request)
{
	double asked = now_ms(), answered;
	ssize_t length;

	/* curl reads no request, and may be gone already. A lost request shows as a lost reply. */
	(void)fputs(request, subject->requests);
	(void)fflush(subject->requests);
	if (strstr(request, "\"id\"") == NULL)
		return;

	length = getline(&subject->reply, &subject->reply_size, subject->replies);
	answered = now_ms();
	if (length <= 0)
		die("the program gave no reply");
	printf("time %.4f %.4f %zd\n", answered - asked, answered - subject->started, length);
}

static void
finish(struct subject *subject)
{
	struct rusage usage;
	int status;

	(void)fclose(subject->requests);
	if (waitpid(subject->pid, &status, 0) != subject->pid || status != 0 ||
	    getrusage(RUSAGE_CHILDREN, &usage) != 0)
		die("the program did not end well");
	(void)fclose(subject->replies);
	printf("peak %ld\n", usage.ru_maxrss * MAXRSS_UNIT);
}

int
main(int argc, char **argv)
{
	static char report_buffer[1 << 16];
	struct subject subject = {0};
	char *line = NULL;
	size_t line_size = 0;

	if (argc < 2)
		die("usage: stopwatch PROGRAM [ARGUMENT...]");
	if (signal(SIGPIPE, SIG_IGN) == SIG_ERR ||
	    setvbuf(stdout, report_buffer, _IOFBF, sizeof(report_buffer)) != 0)
		die("cannot set up");

	while (getline(&line, &line_size, stdin) > 0) {
		if (subject.requests == NULL)
			start(&subject, argv + 1);
		if (line[0] != '\n')
			exchange(&subject, line);
		else if (subject.reply == NULL || printf("last %s", subject.reply) < 0 ||
		    fflush(stdout) != 0)
			die("cannot report the latest reply");
	}
	if (subject.requests != NULL)
		finish(&subject);
	free(subject.reply);
	free(line);
	return 0;
}
