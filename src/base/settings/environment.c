#include "getbased/base/settings/environment.h"

#include "getbased/base/mem.h"
#include "getbased/base/os/process.h"
#include "getbased/base/text/utf8.h"
#include "variables.h"

struct capture {
	struct buf list;
	bool (*is_secret)(const char *name);
};

/* Written before any thread starts, and read-only from then on. */
static struct variables *captured;

/* Adds "name=value" to the list, and says whether it is a secret. */
static bool
capture_entry(const char *entry, void *context)
{
	struct capture *capture = context;
	struct buf *list = &capture->list;
	struct span value = span_of(entry), name = {0};
	struct buf name_text = {0};
	bool secret;

	span_next(&value, '=', &name);
	buf_add_span(&name_text, name);
	list->failed |= name_text.failed;
	secret = capture->is_secret(buf_text(&name_text));
	buf_free(&name_text);
	value = utf8_trim(value);
	/* A secret copied from an env file into a client's config often brings its quotes. */
	variables_list_add(list, name, secret ? utf8_unquote(value) : value);
	return secret;
}

int
environment_capture(bool (*is_secret)(const char *name), struct error *err)
{
	struct capture capture = {.is_secret = is_secret};

	process_take_variables(capture_entry, &capture);
	variables_free(captured);
	captured = variables_new(&capture.list);
	buf_free(&capture.list);
	mem_wipe_thread();
	return captured != NULL ? 0 : fail_memory(err);
}

const char *
environment_get(const char *name)
{
	return variables_get(captured, name);
}
