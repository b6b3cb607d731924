/* Starts the command, passes signals on to it, and waits for its end. */
#include "child.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>

#include "getbased/base/mem.h"
#include "getbased/base/options.h"
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"

#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND 127
#define EXIT_SIGNAL_BASE 128

extern char **environ;

static const int passed_on[] = {SIGINT, SIGTERM, SIGHUP};
static sigset_t mask_at_start;
static volatile sig_atomic_t child;

static void
pass_on(int number, siginfo_t *info, void *context)
{
	int saved = errno;

	(void)info;
	(void)context;
#ifdef SI_KERNEL
	/* Ctrl-C has reached the child by itself, and to many programs a second means "at once". */
	if (number == SIGINT && info->si_code == SI_KERNEL)
		return;
#endif
	(void)kill(child, number);
	errno = saved;
}

int
run_hold_signals(struct error *err)
{
	sigset_t held;

	sigemptyset(&held);
	for (size_t i = 0; i < COUNT_OF(passed_on); i++)
		sigaddset(&held, passed_on[i]);
	/* If SIGCHLD were ignored, the child's status would be lost. */
	if (pthread_sigmask(SIG_BLOCK, &held, &mask_at_start) != 0 ||
	    signal(SIGCHLD, SIG_DFL) == SIG_ERR)
		return fail(err, ERR_INTERNAL, "Signals cannot be set up on this system.");
	return 0;
}

static bool
is_set_by(struct span variables, const char *entry)
{
	struct span name = {entry, strcspn(entry, "=")};

	for (struct span variable, its_name; span_next(&variables, '\0', &variable);)
		if (span_next(&variable, '=', &its_name) && span_equal(its_name, name))
			return true;
	return false;
}

/* The strings are borrowed. */
static char **
make_environment(struct span variables)
{
	size_t count = 0, inherited = 0;
	const char **all;

	while (environ != NULL && environ[inherited] != NULL)
		inherited++;
	all = mem_calloc(inherited + variables.len + 1, sizeof(*all));
	for (size_t i = 0; i < inherited; i++)
		if (!is_set_by(variables, environ[i]))
			all[count++] = environ[i];
	for (struct span variable; span_next(&variables, '\0', &variable);)
		all[count++] = variable.data;
	return (void *)all;
}

/* Returns an errno value. We ignore SIGPIPE and hold signals back; the child must do neither. */
static int
spawn(pid_t *pid, char **argv, char **environment)
{
	posix_spawnattr_t attributes;
	int code = posix_spawnattr_init(&attributes);
	sigset_t usual;

	if (code != 0)
		return code;
	sigemptyset(&usual);
	sigaddset(&usual, SIGPIPE);
	if ((code = posix_spawnattr_setsigdefault(&attributes, &usual)) == 0 &&
	    (code = posix_spawnattr_setsigmask(&attributes, &mask_at_start)) == 0 &&
	    (code = posix_spawnattr_setflags(
	         &attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK)) == 0)
		code = posix_spawnp(pid, argv[0], NULL, &attributes, argv, environment);
	posix_spawnattr_destroy(&attributes);
	return code;
}

/* The child is left unreaped, so that a late signal cannot reach another with its id. */
static int
wait_for(pid_t pid)
{
	struct sigaction action = {.sa_sigaction = pass_on, .sa_flags = SA_SIGINFO};
	siginfo_t end = {0};

	child = pid;
	sigemptyset(&action.sa_mask);
	for (size_t i = 0; i < COUNT_OF(passed_on); i++)
		(void)sigaction(passed_on[i], &action, NULL);
	(void)pthread_sigmask(SIG_SETMASK, &mask_at_start, NULL);
	while (waitid(P_PID, (id_t)pid, &end, WEXITED | WNOWAIT) != 0)
		if (errno != EINTR)
			return EXIT_FAILED;
	return end.si_code == CLD_EXITED ? end.si_status : EXIT_SIGNAL_BASE + end.si_status;
}

int
run_child(char **argv, struct span variables)
{
	pid_t pid = 0;
	int code = spawn(&pid, argv, make_environment(variables));

	if (code == 0)
		return wait_for(pid);
	print_format(FD_ERR, "Error: The command %s cannot be run (%s). Check its name and PATH.\n",
	    showable_word(argv[0]), strerror(code));
	return code == ENOENT || code == ENOTDIR ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
}
