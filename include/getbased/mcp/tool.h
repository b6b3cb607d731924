/* A tool is one const row. Its schema, its argument checks and the shell's help come from it. */
#ifndef GETBASED_MCP_TOOL_H
#define GETBASED_MCP_TOOL_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/json/read.h"

#define TOOL_MAX_PARAMS 12
#define PARAM_MAX_CHARS 1000

struct call;
struct settings;
struct tool;

/* Suggests values for a parameter. */
struct completer {
	int (*run)(struct call *call); /* adds them to the answer's body, one a line */
	const struct tool *tool;       /* gives the same data, so denying it stops these too */
};

enum param_type {
	PARAM_STRING,
	PARAM_INTEGER,
	PARAM_NUMBER,
	PARAM_OBJECT,
	PARAM_BOOLEAN,
};

struct param {
	const char *name;
	enum param_type type;
	const char *description;
	bool required;
	bool verbatim;                      /* a string that is not trimmed or made from a number */
	size_t max_chars;                   /* of a string; 0 for PARAM_MAX_CHARS */
	long min, max;                      /* of a number, checked unless both are 0 */
	const char *const *choices;         /* of a string, matched without case; ended by NULL */
	const struct param *const *members; /* of an object, for the schema only; ended by NULL */
	const struct completer *completer;
};

/* For a parameter that only one tool has. */
#define PARAM(...) (&(const struct param){__VA_ARGS__})

enum tool_effect {
	TOOL_READS,
	TOOL_ADDS,       /* writes, and destroys nothing */
	TOOL_SWITCHES,   /* writes, destroys nothing, and is harmless to repeat */
	TOOL_OVERWRITES, /* may destroy */
};

struct tool {
	const char *name;
	const char *title;
	const char *description;
	const struct param *params[TOOL_MAX_PARAMS + 1]; /* ended by NULL */
	/* Compact JSON, or NULL. A tool that has one fills call->structured, and pages it. */
	const char *output_schema;
	enum tool_effect effect;
	const char *grant; /* a switch that must be on for it to be listed and run, or NULL */
	const char
	    *ui_resource; /* the address of an MCP Apps page that draws its result, or NULL */

	bool open_world; /* it reaches servers that are not the user's own */

	/* Or NULL. A tool that has nothing to work on is not listed; a call to it says why. */
	bool (*has_work)(const struct settings *settings);

	/* Or NULL. Adds to call->log_members before any check, so also for a call that is refused.
	 */
	void (*log_arguments)(struct call *call, const cJSON *unchecked_arguments);

	/* Blocks until it is done. Fills in the answer, or fails with call->error. */
	int (*run)(struct call *call);
};

/* The parameter's place in the row, or -1. */
int tool_param_index(const struct tool *tool, const char *name);

#endif
