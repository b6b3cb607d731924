/* Collects a reply's headers and body, decodes a Latin charset, and scrubs them. */
#include "reply.h"

#include <string.h>

#include "charset.h"
#include "getbased/base/text/utf8.h"
#include "getbased/services/headers.h"

#define HEAD_MAX_BYTES ((size_t)128 << 10)
#define NOT_MODIFIED 304

static bool
is_compressed(const struct buf *head)
{
	struct span rest = buf_span(head);

	for (struct header header; headers_next(&rest, &header);)
		if (header_is_among(
		        span_trim(header.name), SPAN("Content-Encoding, Transfer-Encoding")) &&
		    header.value.len > 0 &&
		    !header_is_among(header.value, SPAN("identity, chunked")))
			return true;
	return false;
}

/* A header whose name holds the secret is no longer valid, and is dropped. */
static void
scrub_headers(struct receiver *receiver)
{
	struct buf *headers = &receiver->reply->headers, clean = {0};
	struct span rest = buf_span(&receiver->head);

	buf_truncate(headers, 0);
	for (struct span line; span_next(&rest, '\0', &line);) {
		buf_truncate(&clean, 0);
		scrub_last(receiver->scrubber, &clean, line);
		if (header_is_valid(header_of(buf_span(&clean))))
			headers_add(headers, header_of(buf_span(&clean)));
	}
}

static int
deliver(struct service_reply *reply, struct error *err)
{
	reply->scrubbed_bytes += reply->body.len;
	if (reply->deliver == NULL)
		return 0;
	if (!reply->deliver(reply, reply->context))
		return fail(err, ERR_CANCELLED, "The call was cancelled.");
	buf_truncate(&reply->body, 0);
	return 0;
}

static int
end_head(struct receiver *receiver, struct error *err)
{
	struct service_reply *reply = receiver->reply;
	const char *name = receiver->service_name;

	if (reply->status / 100 == 3 && reply->status != NOT_MODIFIED)
		return fail(err, ERR_BAD_REPLY,
		    "The reply from %s is a redirect (HTTP %ld). It was not followed, because that "
		    "could hand the secret to another address. Check the path, and whether it ends "
		    "in /; or the user can correct the url in the services file.",
		    name, reply->status);
	if (is_compressed(&receiver->head))
		return fail(err, ERR_BAD_REPLY,
		    "The reply from %s (HTTP %ld) is compressed, although we asked for none. It "
		    "could not be searched for the secret, so it was discarded. Try another path.",
		    name, reply->status);
	scrub_headers(receiver);
	receiver->head_done = true;
	return deliver(reply, err);
}

/* There can be several heads: one with a 1xx status, or that of a try that broke off. */
static void
begin_head(struct receiver *receiver, struct span line)
{
	struct span code = span_head(span_trim(span_from(line, span_find(line, SPAN(" ")))), 3);
	long long status = 0;

	(void)span_to_integer(code, &status); /* libcurl has checked it */
	receiver->reply->status = (long)status;
	receiver->head_done = false;
	buf_truncate(&receiver->head, 0);
}

static int
take_header(struct receiver *receiver, struct span line, struct error *err)
{
	struct buf *head = &receiver->head;

	/* What follows a stream's head is a trailer, whatever it looks like. */
	if (span_starts(line, "HTTP/") &&
	    !(receiver->head_done && receiver->reply->deliver != NULL)) {
		begin_head(receiver, line);
		return 0;
	}
	if (receiver->head_done)
		return 0;
	if (line.len > HEAD_MAX_BYTES - head->len)
		return fail(err, ERR_BAD_REPLY,
		    "The reply from %s has over %zu KiB of headers, so it was discarded. Try "
		    "another path.",
		    receiver->service_name, HEAD_MAX_BYTES >> 10);
	if (span_starts(line, "\r") || span_starts(line, "\n"))
		return receiver->reply->status >= 200 ? end_head(receiver, err) : 0;
	/* A line that starts with a space is more of the one before it. */
	if (head->len > 0 && line.len > 0 && is_space(line.data[0])) {
		buf_truncate(head, head->len - 1);
		buf_add_char(head, ' ');
	}
	buf_add_span(head, span_trim(line));
	buf_add_char(head, '\0');
	return 0;
}

bool
receiver_take_header(void *context, struct span line)
{
	struct receiver *receiver = context;

	return take_header(receiver, line, &receiver->refusal) == 0;
}

bool
receiver_take_body(void *context, struct span bytes)
{
	struct receiver *receiver = context;

	if (!receiver->head_done)
		return false;
	scrub_more(receiver->scrubber, &receiver->reply->body, bytes);
	return deliver(receiver->reply, &receiver->refusal) == 0;
}

/* Returns ISO-8859-1 for text/csv; charset="ISO-8859-1", and the empty span if none is named. */
static struct span
declared_charset(const struct buf *headers)
{
	struct span type = {0}, parameter, name;

	(void)headers_find(headers, SPAN("Content-Type"), &type);
	while (span_next(&type, ';', &parameter))
		if (span_next(&parameter, '=', &name) &&
		    span_equal_nocase(span_trim(name), SPAN("charset")))
			return utf8_unquote(span_trim(parameter));
	return SPAN("");
}

/*
 * A secret that is echoed as bytes is found only before decoding, and one that the service wrote
 * in its charset only after. So the body is scrubbed both times.
 */
static void
decode_body(struct receiver *receiver)
{
	struct service_reply *reply = receiver->reply;
	struct buf decoded = {0};

	if (!charset_decode(&decoded, buf_span(&reply->body), declared_charset(&reply->headers)))
		return;
	buf_truncate(&reply->body, 0);
	scrub_last(receiver->scrubber, &reply->body, buf_span(&decoded));
	buf_free(&decoded);
	reply->is_text = true;
}

int
receiver_finish(struct receiver *receiver, struct span body, struct error *err)
{
	struct service_reply *reply = receiver->reply;
	bool has_nul = body.len > 0 && memchr(body.data, 0, body.len) != NULL;

	if (!receiver->head_done)
		return fail(err, ERR_BAD_REPLY,
		    "The reply from %s broke off in its headers. Try again.",
		    receiver->service_name);
	reply->size = body.len;
	reply->is_text = !has_nul && utf8_valid(body);
	scrub_last(receiver->scrubber, &reply->body, body);
	/* Valid UTF-8 under a Latin label is a wrong label far more often than it is Latin text. */
	if (!reply->is_text && !has_nul)
		decode_body(receiver);
	return deliver(reply, err);
}
