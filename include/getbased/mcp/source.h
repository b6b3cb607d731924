/* A source is one const row: its settings, what it offers, and how to check that it works. */
#ifndef GETBASED_MCP_SOURCE_H
#define GETBASED_MCP_SOURCE_H

#include <stdbool.h>

#include "getbased/base/settings/settings.h"
#include "getbased/mcp/call.h"
#include "getbased/mcp/findings.h"
#include "getbased/mcp/tool.h"

#define RESOURCE_MAX_VARIABLES 2
#define APPS_MIME_TYPE "text/html;profile=mcp-app"

/* How a setting narrows what a client sees, so that two values of it can be joined. */
enum setting_limit {
	LIMIT_NONE,
	LIMIT_DENY_LIST,
	LIMIT_ALLOW_LIST,
	LIMIT_SWITCH,  /* on is stricter */
	LIMIT_NUMBER,  /* lower is stricter */
	LIMIT_DEFAULT, /* only says what a call reads unless it names another */
};

struct source_setting {
	const char *name;     /* a final * stands for any ending */
	const char *question; /* what `connect --source` asks for; NULL if it does not ask */
	bool required;
	bool secret;  /* never shown, and taken out of the environment */
	bool managed; /* a credential that only connect writes: never asked for */

	enum setting_limit limit;
	const char *option; /* the flag of connect that sets it in an entry, or NULL */
	const char *noun;   /* what the limit lists, counts or turns off, as in "all sections" */

	/* Or NULL. Adds the stored forms of a name that the user typed; none if it is unknown. */
	void (*resolve)(struct call *call, const char *typed, bool offline, struct strings *names);

	/* Or NULL. Returns a stored name as the user knows it, or NULL if it may be a secret. */
	const char *(*label)(const struct settings *settings, const char *name);
};

/*
 * A resource is a tool's answer under an address, so the same rules hold for both. One with no
 * tool is fixed text, the same for every user, which is neither listed nor logged.
 */
struct resource {
	const char *uri; /* with {variables}, a template */
	const char *name;
	const char *title;
	const char *description;
	const struct tool *tool;
	const char *params[RESOURCE_MAX_VARIABLES]; /* the tool's parameter for each variable */
	const char *text, *mime_type;               /* in place of a tool */
};

/* What a setup code holds. */
struct credentials {
	const char *token, *key, *gateway; /* the last may be NULL */
};

/* What the user wants done to one stored profile. A member that is not given is NULL. */
struct profile_request {
	const struct credentials *setup; /* adds the profile, or replaces its token and key */
	const char *profile;             /* without a setup, its id or name */
	const char *name;                /* names it; "" removes its name */
	bool forget;
	bool offline; /* the network must not be used */
};

/* A change to the env file, as a source works it out. The caller makes it. */
struct credentials_change {
	struct strings variables;
	struct strings notes;   /* sentences for the user */
	const char *profile_id; /* of the profile that is named, or NULL */
	bool beside_default;    /* the new profile is not the one that is read by default */
};

/* Each list ends with NULL or a NULL name, and all but settings and tools may be absent. */
struct source {
	const char *name;
	const struct source_setting *settings;
	const struct tool *const *tools;
	const struct resource *resources;
	const struct tool *const *prompts; /* run writes the message, and uses no network */
	const char *instructions;          /* a few sentences for the model */
	const char *set_up_by;  /* the command that stores its settings, if not connect */
	bool always_listed;     /* or only once its required settings are there */
	bool (*has_file)(void); /* for one that a file sets up, in place of required settings */

	/* See mcp/secrets.h: the first for a source that keeps secrets, the second if it uses them.
	 */
	int (*open_secret)(struct call *call, struct span reference, struct buf *secret);
	int (*add_references)(const char *keeper, struct buf *references, struct error *err);

	/*
	 * Tries the real thing on fresh settings, adding a finding for each step. On failure the
	 * last finding and call->error say why. A source that needs no settings and is not set up
	 * adds none.
	 */
	int (*verify)(struct call *call, struct findings *findings);

	/*
	 * For a source with credentials for each profile, and otherwise NULL. The call's settings
	 * show what is stored. Unless it is offline, it fails for a setup whose key opens nothing.
	 */
	int (*change_profiles)(struct call *call, const struct profile_request *request,
	    struct credentials_change *change);
};

/* Lists of sources end with NULL. */
bool source_is_listed(const struct source *source, const struct settings *settings);

/* Whether the user has begun to set it up: one of its required settings is there. */
bool source_is_begun(const struct source *source, const struct settings *settings);

/* A tool of a listed source, or NULL. It refreshes the settings if the answer depends on them. */
const struct tool *sources_find_tool(
    const struct source *const *sources, struct settings *settings, const char *name);

/* Whether a pattern of a name list matches any tool, listed or not. */
bool sources_match_tool(const struct source *const *sources, struct span pattern);

const struct tool *sources_find_prompt(const struct source *const *sources, const char *name);

#endif
