/* Finds the setup payload in whatever was pasted, and reads its fields. */
#include "getbased/protocol/setup.h"

#include "getbased/base/json/read.h"
#include "getbased/base/net/url.h"
#include "getbased/base/text/base64.h"
#include "getbased/base/text/utf8.h"

#define COPY_AGAIN "Copy the whole command again from Settings → Agent Access in the getbased app."

enum payload {
	FOUND,
	NOTHING,
	OTHER_VERSION,
	UNFINISHED, /* the text ends before the payload does */
	DAMAGED,
};

/* Skips what a terminal, a shell or a mail program puts where it breaks a line. */
static void
skip_wrapping(struct span *rest)
{
	do
		*rest = utf8_trim(*rest);
	while (span_skip(rest, "\\\n") || span_skip(rest, "\\\r\n"));
}

static bool
skip_wrapped(struct span *rest, const char *word)
{
	struct span after = *rest;

	for (; *word != '\0'; word++) {
		if (after.len == 0 || after.data[0] != *word)
			return false;
		after = span_from(after, 1);
		skip_wrapping(&after);
	}
	*rest = after;
	return true;
}

static struct span
take_piece(struct span *rest)
{
	struct span piece = {rest->data, 0};

	while (span_is_word(span_head(span_from(*rest, piece.len), 1), "-_=+/", 1))
		piece.len++;
	*rest = span_from(*rest, piece.len);
	skip_wrapping(rest);
	return piece;
}

static cJSON *
decode(struct span encoded)
{
	struct buf json = {0};
	cJSON *root = NULL;

	if (base64_decode(&json, encoded, BASE64_ANY))
		(void)json_parse(buf_span(&json), JSON_STRICT, &root);
	buf_free(&json);
	return root;
}

/* A space may be a wrapped line or the payload's end, so it ends where it first is whole. */
static enum payload
find_payload(struct span text, cJSON **root)
{
	struct buf encoded = {0};
	struct span piece;

	*root = NULL;
	text = utf8_trim(text);
	while (!skip_wrapped(&text, "gbsetup_v")) {
		if (text.len == 0)
			return NOTHING;
		text = span_from(text, 1);
	}
	if (!skip_wrapped(&text, "1_") && text.len > 1)
		return OTHER_VERSION;
	while (*root == NULL && (piece = take_piece(&text)).len > 0) {
		buf_add_span(&encoded, piece);
		*root = decode(buf_span(&encoded));
	}
	buf_free(&encoded);
	return *root != NULL ? FOUND : text.len == 0 || span_is(text, "\\") ? UNFINISHED : DAMAGED;
}

bool
setup_is_unfinished(struct span text)
{
	cJSON *root;
	enum payload payload = find_payload(text, &root);

	json_free(root);
	return payload == UNFINISHED ||
	    (payload == NOTHING && span_starts(utf8_trim(text), "curl"));
}

static int
read_field(struct buf *out, const cJSON *root, const char *key, bool required, struct error *err)
{
	const char *text = json_get_string(root, key);
	struct span value = span_trim(span_of(text));
	bool sound = required ? value.len > 0 : text != NULL || json_get(root, key) == NULL;

	for (size_t i = 0; i < value.len; i++)
		sound &= (unsigned char)value.data[i] > ' ' && value.data[i] != 0x7f;
	if (!sound)
		return fail(
		    err, ERR_ARGUMENT, "The setup code has no usable \"%s\". " COPY_AGAIN, key);
	buf_add_span(out, value);
	return 0;
}

int
setup_parse(struct setup *setup, struct span text, struct error *err)
{
	cJSON *root = NULL;
	long long version;
	enum payload payload;
	int r = -1;

	if (text.len > SETUP_MAX_BYTES)
		return fail(
		    err, ERR_ARGUMENT, "That is far too long for a setup code. " COPY_AGAIN);
	payload = find_payload(text, &root);
	if (payload == FOUND && !json_get_integer(root, "version", &version))
		payload = DAMAGED;
	if (payload == NOTHING)
		error_format(err, ERR_ARGUMENT,
		    "That is not a setup code, which starts with \"gbsetup\". " COPY_AGAIN);
	else if (payload == OTHER_VERSION || (payload == FOUND && version != 1))
		error_format(err, ERR_ARGUMENT,
		    "The setup code is of a version that this program does not know. Update "
		    "this program and try again.");
	else if (payload != FOUND)
		error_format(
		    err, ERR_ARGUMENT, "The setup code is cut short or damaged. " COPY_AGAIN);
	else if (read_field(&setup->token, root, "token", true, err) == 0 &&
	    read_field(&setup->key, root, "contextKey", true, err) == 0 &&
	    read_field(&setup->gateway, root, "gateway", false, err) == 0)
		r = read_field(&setup->client, root, "client", false, err);
	json_free(root);
	return r;
}

void
setup_free(struct setup *setup)
{
	buf_free(&setup->token);
	buf_free(&setup->key);
	buf_free(&setup->gateway);
	buf_free(&setup->client);
}

int
gateway_add_base(struct buf *out, const char *text, const char *setting, struct error *err)
{
	struct span base;

	if (url_add_base(out, text, setting, err) != 0)
		return -1;
	base = buf_span(out);
	/* A host of that name stays. */
	if (span_chop(&base, "/api") && !span_ends(base, "/"))
		buf_truncate(out, base.len);
	return 0;
}
