/*
 * Starting a program in the background at each login, as the user and with no administrator:
 * through a systemd user unit, a LaunchAgent, or Windows's Run key. It is started again after a
 * failure.
 */
#ifndef GETBASED_BASE_OS_LOGIN_H
#define GETBASED_BASE_OS_LOGIN_H

#include <stdbool.h>

#include "getbased/base/error.h"

/* With this after the program's name, an entry cannot be taken for one that the user wrote. */
#define LOGIN_SUFFIX "-at-login"
#define LOGIN_RESTART_SECONDS 10

/*
 * Registers the command in place of an earlier one, and starts it now. name is the program's, and
 * argv[0] its absolute path. After a failure, nothing is registered.
 */
int login_add(const char *name, const char *const *argv, struct error *err);

/* Stops the program and removes its entry. */
int login_remove(const char *name, bool *existed, struct error *err);

#endif
