/* `push`: reads a text, and posts it sealed to any gateway. */
#include <string.h>

#include "commands.h"
#include "getbased/base/os/file.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/utf8.h"
#include "getbased/protocol/envelope.h"

/* Sealed, this still fits in the largest reply that getbased-mcp takes. */
#define CONTEXT_MAX_BYTES ((size_t)5 << 20)

/* The app's lines end in LF alone. */
static void
add_with_plain_line_ends(struct buf *out, struct span text)
{
	size_t at;

	while ((at = span_find(text, SPAN("\r\n"))) != SPAN_NOT_FOUND) {
		buf_add_span(out, span_head(text, at));
		text = span_from(text, at + 1);
	}
	buf_add_span(out, text);
}

static int
read_context(struct buf *out, const char *path, struct error *err)
{
	bool from_stdin = strcmp(path, "-") == 0;
	const char *name = from_stdin ? "The input" : path;
	struct buf raw = {0}, text = {0};
	int r = from_stdin ? fd_read_all(FD_IN, name, CONTEXT_MAX_BYTES, &raw, err)
	                   : file_read(path, CONTEXT_MAX_BYTES, &raw, NULL, err);

	if (r == 0)
		r = encoding_decode(&text, buf_span(&raw), name, err);
	if (r == 0 && !utf8_valid(buf_span(&text)))
		r = fail(
		    err, ERR_FILE, "%s is not UTF-8 text. Save it as UTF-8 and try again.", name);
	if (r == 0 && utf8_trim(buf_span(&text)).len == 0)
		r = fail(err, ERR_FILE,
		    "%s is empty, so nothing was sent: it would replace the profile with nothing. "
		    "Give the context's text.",
		    name);
	if (r == 0)
		add_with_plain_line_ends(out, buf_span(&text));
	return r;
}

static const char *
profile_of(const struct invocation *invocation)
{
	const char *profile = option_value(invocation, "profile");

	return profile != NULL ? profile : DEFAULT_PROFILE;
}

static int
push(struct job *job, struct error *err)
{
	const char *profile = profile_of(job->invocation);
	struct buf text = {0};
	long long used, quota;

	if (read_context(&text, job->invocation->operands[0], err) != 0 ||
	    writer_push(job->settings, profile, buf_span(&text), &job->reply, err) != 0)
		return -1;
	buf_printf(
	    &job->out, "Sealed and pushed %zu bytes as the profile \"%s\".", text.len, profile);
	if (json_get_integer(job->reply.json, "ownerBytes", &used) &&
	    json_get_integer(job->reply.json, "quotaBytes", &quota))
		buf_printf(&job->out, " The owner uses %lld of %lld bytes.", used, quota);
	buf_add_char(&job->out, '\n');
	return 0;
}

static int
run(const struct invocation *invocation)
{
	if (!profile_id_valid(span_of(profile_of(invocation))))
		return usage_error(invocation, "A profile id is 1 to %d letters, digits, - and _.",
		    PROFILE_ID_MAX);
	return job_run(invocation, push);
}

const struct command push_command = {
    .name = "push",
    .operands = "FILE|-",
    .summary = "Seal, sign and post a context, as the app does",
    .details =
        "It needs GETBASED_GATEWAY, GETBASED_OWNER_ID, GETBASED_WRITE_KEY, GETBASED_TOKEN and\n"
        "GETBASED_AGENT_CONTEXT_KEY. The first push with a token registers that token.",
    .min_operands = 1,
    .max_operands = 1,
    .options = {{"profile", "ID", "the profile to write (default: default)"}, SECRETS_OPTION},
    .run = run,
};
