/* Input: a paste, and then once more, the JSON inside a paste. */
#include "fuzz.h"
#include "getbased/base/text/base64.h"
#include "getbased/protocol/setup.h"

static void
require_one_word(const struct buf *field)
{
	for (size_t i = 0; i < field->len; i++)
		require((unsigned char)field->data[i] > ' ');
}

static int
parse(struct setup *setup, struct span text)
{
	struct error err;

	if (setup_parse(setup, text, &err) != 0) {
		/* Every message is a fixed one, so none can repeat the paste. */
		require(
		    err.kind == ERR_ARGUMENT && !contains(span_of(err.message), SPAN("gbsetup_")));
		return -1;
	}
	require(setup->token.len > 0 && setup->key.len > 0 && !setup_is_unfinished(text));
	require_one_word(&setup->token);
	require_one_word(&setup->key);
	require_one_word(&setup->gateway);
	require_one_word(&setup->client);
	return 0;
}

/* A command that the terminal wrapped gives what the bare payload gives. */
static void
check_wrapped(struct span payload, size_t width)
{
	struct setup bare = {0}, wrapped = {0};
	struct buf command = {0};

	buf_add_text(&command, "getbased-mcp connect --setup '");
	for (struct span rest = payload; rest.len > 0; rest = span_from(rest, width))
		buf_printf(&command, "%.*s\r\n", SPAN_ARGS(span_head(rest, width)));
	buf_add_char(&command, '\'');
	if (parse(&bare, payload) == 0 && command.len <= SETUP_MAX_BYTES) {
		require(parse(&wrapped, buf_span(&command)) == 0);
		require(span_equal(buf_span(&bare.token), buf_span(&wrapped.token)));
		require(span_equal(buf_span(&bare.key), buf_span(&wrapped.key)));
		require(span_equal(buf_span(&bare.gateway), buf_span(&wrapped.gateway)));
	}
	setup_free(&bare);
	setup_free(&wrapped);
	buf_free(&command);
}

void
fuzz_one(struct span input)
{
	struct setup setup = {0};
	struct buf payload = {0};

	(void)parse(&setup, input);
	setup_free(&setup);

	buf_add_text(&payload, "gbsetup_v1_");
	base64_encode(&payload, input.data, input.len, BASE64_URL);
	check_wrapped(buf_span(&payload), 20 + input.len % 80);
	buf_free(&payload);
}
