/* The steps that the functions of connection.h are made of. A failure goes to c->error. */
#ifndef GETBASED_CONNECT_STEPS_H
#define GETBASED_CONNECT_STEPS_H

#include "getbased/connect/connection.h"

#define say(c, ...) findings_add(&(c)->report, FINDING_OK, NULL, __VA_ARGS__)
#define warn(c, ...) findings_add(&(c)->report, FINDING_WARNING, NULL, __VA_ARGS__)

/* changes.c. Puts a value, or for NULL its removal, among the changes to the env file. */
void changes_store(struct connection *c, const char *name, const char *value);

/* As that, for all that one of the source's hooks has worked out. */
void changes_take(struct connection *c, const struct buf *lines, const struct buf *notes);

/* These make the change, or in a dry run find what it would do, and report it. */
int changes_write_env_file(struct connection *c);

/* For NULL the entry goes. *changed is false at first, and is kept from file to file. */
int changes_write_entry(struct connection *c, const struct client_file *file,
    const struct entry_change *change, bool *changed);

/* credentials.c. The settings that say which certificates are trusted, and then NULL. */
extern const char *const trust_settings[];

/* Takes them from the setup, the user, an older entry or the environment. */
int credentials_complete(struct connection *c);

/* Asks for others in place of stored ones that c->error has refused, if a person is there. */
int credentials_replace(struct connection *c);

/* variables.c. Adds the changes that the variables of this file's entry need. */
int variables_change(
    struct assignments *changes, struct connection *c, const struct client_file *file);

/* Fills an empty buffer with the path of an entry's env file, unless that is this shell's. */
int variables_other_env_file(struct buf *path, const struct entry *entry, struct error *err);

/* limits.c. Adds those that keep the entry from seeing more than the client has so far. */
int limits_keep(struct assignments *changes, struct connection *c, const struct client_file *file);

/* trial.c. Has the source forget a profile, or for NULL add c->setup to what is stored. */
int trial_change_credentials(struct connection *c, const char *forgotten);

/* Tries the source on the settings that the client will have. */
int trial_verify(struct connection *c);

/* Starts the command that the client now has. */
int trial_start(struct connection *c);

/* handshake.c. Runs "command serve" with the variables, and counts the tools that it lists. */
int handshake(const char *command, const struct assignments *env, size_t *tools, struct error *err);

/* warnings.c. Warns of what this shell and the older entry have, and the client will not. */
void warnings_report(struct connection *c);

#endif
