/* Captures the process's environment, and takes the secrets out of the original. */
#include "getbased/base/settings/environment.h"

#include "getbased/base/mem.h"
#include "getbased/base/os/process.h"
#include "getbased/base/text/utf8.h"
#include "guarded.h"

struct capture {
	struct strings variables;
	bool (*is_secret)(const char *name);
};

/* Written before any thread starts, and read-only from then on. */
static struct strings *captured;

/* Adds NAME=value to the list, and returns whether it is a secret. */
static bool
capture_entry(const char *entry, void *context)
{
	struct capture *capture = context;
	const char *name = string_copy(variable_name(entry));
	struct span value = utf8_trim(span_of(variable_value(entry)));
	bool secret = capture->is_secret(name);

	/* A secret copied from an env file into a client's config often brings its quotes. */
	if (secret)
		value = utf8_unquote(value);
	strings_printf(&capture->variables, "%s=%.*s", name, SPAN_ARGS(value));
	return secret;
}

void
environment_capture(bool (*is_secret)(const char *name))
{
	struct capture capture = {.is_secret = is_secret};
	struct mem_scope scratch = {0}; /* so that the unguarded copies are wiped at once */

	mem_enter(&scratch);
	process_take_variables(capture_entry, &capture);
	guarded_free(captured);
	captured = guarded_copy(&capture.variables);
	mem_release(&scratch);
	mem_wipe_thread();
}

const char *
environment_get(const char *name)
{
	return captured != NULL ? variable_value(variables_find(captured, span_of(name))) : NULL;
}
