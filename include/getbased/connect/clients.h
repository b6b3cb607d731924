/* The agent clients that we know, their config files on this computer, and our entry in each. */
#ifndef GETBASED_CONNECT_CLIENTS_H
#define GETBASED_CONNECT_CLIENTS_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/os/snapshot.h"
#include "getbased/base/strings.h"
#include "getbased/connect/config_format.h"
#include "getbased/mcp/findings.h"

#define ENTRY_NAME "getbased"
#define ENTRY_ARGUMENT "serve"

#define CLIENT_MAX_PLACES 16
#define CLIENT_MAX_BLOCKERS 4

/* The shape of entry that a client wants. */
struct entry_form {
	enum config_format format;
	const char *parent;   /* the keys that lead to the entries, with dots between */
	const char *type;     /* the value of "type", or NULL to have none */
	const char *env;      /* the key of the variables, or NULL for "env" */
	bool command_is_list; /* with the arguments in it, and no "args" */
	bool rejects_bom;
	bool needs_utf8;
};

enum place_role {
	PLACE_FILE,     /* gets our entry */
	PLACE_OPTIONAL, /* gets it if its folder exists */
	PLACE_TWIN,     /* merged with the first; gets it if it has it already, or alone exists */
	PLACE_LAYER,    /* merged with the first; gets it if it has it already */
	PLACE_PROFILE,  /* read in place of another; without our entry it is only warned of */
	PLACE_SEPARATE, /* the same, of another agent: listed only while it lacks our entry */
	PLACE_FORMER,   /* never edited; listed if it names a setting of ours */
	PLACE_OR,       /* used when the place before it does not apply */
};

/* Where a client may keep a config file. */
struct place {
	enum place_role role;
	const char *pattern;
};

/* A setting of the client's own that keeps it from starting our entry. */
struct blocker {
	const char *file, *keys;
	enum {
		BLOCKER_IS,
		BLOCKER_HAS = BLOCKER_IS,
		BLOCKER_LACKS
	} test;
	const char *value, *advice;
};

/* One file of clients/, compiled. A key that the file leaves out is NULL or false. */
struct client {
	const char *name, *alias, *title;
	struct entry_form form;
	const char *second_parent; /* another place in the same file where it reads entries */
	struct place places[CLIENT_MAX_PLACES];
	struct blocker blockers[CLIENT_MAX_BLOCKERS];
	const char *profile_file;                /* names its active profile */
	const char *lock_suffix;                 /* of the folder by which it locks its config */
	const char *running_link, *running_file; /* exist while it runs */
	const char *runs_unseen_on;              /* a system on which neither does */
	const char *unquoted_on;                 /* a system on which a space splits the command */
	const char *read_only_variable;          /* forbids other programs to edit its config */
	const char *outside_wsl;                 /* its config on the Windows side of WSL */
	bool never_in_wsl;
	const char *page_bytes; /* the longest answer that it does not cut */
	const char *reload;     /* how to make it read its config again */
};

/* Returns the clients in order of name, and then NULL. */
const struct client *client_at(size_t index);

/* Finds a client by its name, title or alias, however spaced or capitalised. Else err lists all. */
const struct client *client_find(const char *name, struct error *err);

/* What a config says of our server. */
struct entry {
	bool found;
	bool disabled;     /* switched off in the client */
	bool has_bom;      /* said of the file */
	bool is_not_stdio; /* its type or command is not what the client wants for a local server */
	bool has_non_text; /* among its variables */
	const char *import; /* a key by which the client adds another file's settings, or NULL */
	const char *command, *folder, *env_file; /* each is "" if a found entry has none */
	struct strings words;                    /* the command and its arguments */
	struct strings env; /* its variables; an entry that we did not write may hold secrets */

	/*
	 * Each variable that may hold for the server, the strongest last: those of env, and those
	 * that its words or scripts set (env, wsl.exe, docker). With no entry, all in the file.
	 */
	struct strings settings;
	size_t mentions; /* how often GETBASED_ stands in the entry's text */
};

/* One place for our entry. A file that has it under the second parent is listed again for that. */
struct client_file {
	const char *path;
	struct entry_form form;
	enum place_role role;
	bool exists;
	bool chosen; /* connect writes to it */
	bool has_settings_outside_entry;
	struct error problem; /* why it could not be read; its kind is ERR_NONE if it could */
	struct entry entry;

	/* Kept so that an edit need not read and parse the file again. */
	struct snapshot snapshot;
	struct document *document;
};

struct client_files {
	struct client_file *items;
	size_t count;
};

#define client_files_each(file, files) \
	for (struct client_file * (file) = (files)->items; \
	     (file) != NULL && (file) < (files)->items + (files)->count; (file)++)

/* Fills a zeroed list with at least one file. A file that is missing or broken is no failure. */
int client_files_read(struct client_files *files, const struct client *client, struct error *err);

/* Reads one file again, after another program has changed it. */
void client_file_reload(struct client_file *file);

/* Frees the text of the files, which may be large. Their entries stay valid. */
void client_files_release(struct client_files *files);

/* Returns the first file that holds our entry, or else the first file. */
const struct client_file *client_files_main(const struct client_files *files);

/* Whether the client merges this file's entry with its others, so that one may hide another. */
bool client_file_is_layer(const struct client_file *file);

/* Reports each reason why the client will not start the entry, and returns whether there is any. */
bool client_problems_report(struct findings *findings, const struct client *client,
    const struct client_files *files, const struct client_file *file);

/* Warns of files without our entry that a connected client may read in place of those with it. */
void client_problems_report_missed_files(
    struct findings *findings, const struct client *client, const struct client_files *files);

/* Warns of signs of an older entry or secret outside our entry. */
void client_problems_report_old_settings(
    struct findings *findings, const struct client_files *files);

/* Whether the entry is to start in a folder that no longer exists. */
bool entry_folder_is_gone(const struct entry *entry);

/* Warns if the client may be running, and so may write its own copy of the file over our edit. */
void client_problems_report_running(
    struct findings *findings, const struct client *client, const struct client_file *file);

#endif
