/* The table of clients, compiled from clients/, and finding one by its name. */
#include "getbased/connect/clients.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/options.h"
#include "getbased/base/text/nearest.h"

static const struct client clients[] = {
#include "clients.inc"
};

const struct client *
client_at(size_t index)
{
	return index < COUNT_OF(clients) ? &clients[index] : NULL;
}

/* Takes the next letter or digit off a name, in lower case. NUL after the last. */
static char
next_letter(struct span *name)
{
	while (name->len > 0) {
		char c = name->data[0];

		*name = span_from(*name, 1);
		if (is_alnum(c))
			return to_lower(c);
	}
	return '\0';
}

static bool
is_among(const char *name, const char *list)
{
	for (struct span rest = span_of(list), known; span_next(&rest, ',', &known);) {
		struct span typed = span_of(name);

		for (char c; (c = next_letter(&known)) == next_letter(&typed);)
			if (c == '\0')
				return true;
	}
	return false;
}

const struct client *
client_find(const char *name, struct error *err)
{
	struct nearest nearest = {.typed = span_of(name)};

	for (const struct client *c = clients; c < clients + COUNT_OF(clients); c++) {
		if (is_among(name, c->name) || is_among(name, c->title) || is_among(name, c->alias))
			return c;
		nearest_consider(&nearest, c->name);
	}
	if (name == NULL)
		error_format(err, ERR_ARGUMENT, "Name a client.");
	else if (span_find(span_of(name), SPAN("gbsetup_")) != SPAN_NOT_FOUND)
		error_format(err, ERR_ARGUMENT,
		    "A setup code belongs after --setup, and not with the client's name.");
	else if (strchr(name, ' ') != NULL)
		error_format(err, ERR_ARGUMENT, "Name one client, with no more words.");
	else
		error_format(err, ERR_ARGUMENT, "There is no client %s.", showable_word(name));
	if (is_among(name, "claude"))
		error_append(err, " Did you mean claude-desktop, the app, or claude-code?");
	else if (nearest.word != NULL)
		error_append(err, " Did you mean %s?", nearest.word);
	for (size_t i = 0; i < COUNT_OF(clients); i++)
		error_append(err, "%s%s", i == 0 ? " The clients are " : ", ", clients[i].name);
	error_append(err, ".");
	return NULL;
}
