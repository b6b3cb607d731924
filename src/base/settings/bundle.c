/* Rewords a message for a user who has Claude Desktop's settings, and no terminal. */
#include "getbased/base/settings/bundle.h"

#include "getbased/base/mem.h"
#include "getbased/base/settings/environment.h"

#define PLACE "in Claude Desktop, under Settings → Extensions → getbased"
#define ADVICE_SETTINGS "The extension's settings are " PLACE "."
#define ADVICE_PASTE \
	"Open the extension's settings " PLACE ". Then, in the getbased app, open the person's " \
	"profile and Settings → Agent Access, copy the setup command, and paste all of it into " \
	"that person's field. Save, and ask again."

/* The variables that install/package/manifest.json.in fills. */
static const struct field {
	const char *variable, *name;
} fields[] = {
    {"GETBASED_TOKEN", "setup command's token"},
    {"GETBASED_AGENT_CONTEXT_KEY", "setup command's key"},
    {"GETBASED_GATEWAY", "setup command's relay address"},
    {"GETBASED_PROFILE", "field \"Profile\""},
    {"GETBASED_DENY_SECTIONS", "field \"Sections to withhold\""},
    {"GETBASED_EXTRA_CA_FILE", "field \"Certificate authority\""},
    {"HTTPS_PROXY", "field \"Proxy\""},
};

/* A sentence with one of these gives advice that cannot be followed from Claude Desktop. */
static const char *const out_of_reach[] = {"`getbased-mcp", "getbased-mcp connect", "curl.exe",
    "env file", "GETBASED_", "SSL_CERT_", "_PROXY"};

bool
bundle_is_running(void)
{
	return span_is(span_of(environment_get(SETTING_BUNDLE)), "1");
}

static bool
contains(struct span text, const char *part)
{
	return span_find(text, span_of(part)) != SPAN_NOT_FOUND;
}

/* Takes a variable such as GETBASED_TOKEN or GETBASED_TOKEN_2 off rest, and adds its field. */
static bool
take_field(struct buf *out, struct span *rest)
{
	for (const struct field *field = fields; field < fields + COUNT_OF(fields); field++) {
		struct span after = *rest;
		bool has_number;

		if (!span_skip(&after, field->variable))
			continue;
		if ((has_number = span_skip(&after, "_")) &&
		    (after.len == 0 || !is_digit(after.data[0])))
			continue;
		buf_printf(out, "%s %s", out->len == 0 ? "The" : "the", field->name);
		if (has_number)
			buf_printf(out, " (person %c)", after.data[0]);
		*rest = span_from(after, has_number);
		return true;
	}
	return false;
}

static void
add_with_field_names(struct buf *out, struct span sentence)
{
	while (sentence.len > 0) {
		if (take_field(out, &sentence))
			continue;
		buf_add_char(out, sentence.data[0]);
		sentence = span_from(sentence, 1);
	}
}

static bool
is_out_of_reach(struct span sentence)
{
	for (size_t i = 0; i < COUNT_OF(out_of_reach); i++)
		if (contains(sentence, out_of_reach[i]))
			return true;
	return false;
}

static struct span
take_sentence(struct span *rest)
{
	size_t stop = span_find(*rest, SPAN(". "));
	struct span sentence = span_head(*rest, stop != SPAN_NOT_FOUND ? stop + 1 : rest->len);

	*rest = span_trim(span_from(*rest, sentence.len));
	return sentence;
}

/* A failure of the other kinds lies in the call's arguments or in the data. */
static bool
may_lie_in_settings(enum error_kind kind)
{
	return kind != ERR_NONE && kind != ERR_ARGUMENT && kind != ERR_NOT_FOUND &&
	    kind != ERR_CONFLICT && kind != ERR_CANCELLED;
}

void
bundle_add_message(struct buf *out, const char *message, enum error_kind kind)
{
	struct span rest = span_of(message);
	bool needs_paste = contains(rest, "getbased-mcp connect") || contains(rest, "Agent Access");
	bool is_changed = false;

	if (!bundle_is_running()) {
		buf_add_span(out, rest);
		return;
	}
	rest = span_trim(rest);
	for (bool is_first = true; rest.len > 0; is_first = false) {
		struct span sentence = take_sentence(&rest);
		struct buf reworded = {0};

		add_with_field_names(&reworded, sentence);
		is_changed |= !span_equal(sentence, buf_span(&reworded));
		if (is_first ||
		    !(is_out_of_reach(buf_span(&reworded)) || contains(sentence, "→ Agent Access")))
			buf_printf(out, "%s%s", is_first ? "" : " ", buf_text(&reworded));
		else
			is_changed = true;
	}
	if (is_changed || may_lie_in_settings(kind))
		buf_printf(out, "%s %s", span_ends(buf_span(out), ".") ? "" : ".",
		    needs_paste ? ADVICE_PASTE : ADVICE_SETTINGS);
	if (span_ends(span_of(message), "\n"))
		buf_add_char(out, '\n');
}
