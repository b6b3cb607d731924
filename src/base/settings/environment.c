#include "getbased/base/settings/environment.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/settings/variables.h"
#include "getbased/base/text/utf8.h"

extern char **environ;

/* Written before any thread starts, and read-only from then on. */
static struct variables *captured;

/* Adds "name=value" to the list, and says whether it is a secret. */
static bool
capture_entry(struct buf *list, const char *entry, bool (*is_secret)(const char *))
{
	struct span value = span_of(entry), name = {0};
	struct buf name_text = {0};
	bool secret;

	span_next(&value, '=', &name);
	buf_add_span(&name_text, name);
	list->failed |= name_text.failed;
	secret = is_secret(buf_text(&name_text));
	buf_free(&name_text);
	value = utf8_trim(value);
	/* A secret copied from an env file into a client's config often brings its quotes. */
	variables_list_add(list, name, secret ? utf8_unquote(value) : value);
	return secret;
}

int
environment_capture(bool (*is_secret)(const char *name), struct error *err)
{
	struct buf list = {0};
	size_t kept = 0;

	if (environ == NULL)
		return 0;
	for (char **entry = environ; *entry != NULL; entry++) {
		if (capture_entry(&list, *entry, is_secret))
			mem_wipe(*entry, strlen(*entry));
		else
			environ[kept++] = *entry;
	}
	environ[kept] = NULL;
	variables_free(captured);
	captured = variables_new(&list);
	buf_free(&list);
	mem_wipe_thread();
	return captured != NULL ? 0 : fail_memory(err);
}

const char *
environment_get(const char *name)
{
	return variables_get(captured, name);
}
