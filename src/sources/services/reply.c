#include "getbased/services/reply.h"

#include <string.h>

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

/* A header whose name holds the secret is no longer sound, and goes. */
static void
scrub_headers(struct receiver *receiver)
{
	struct buf *headers = &receiver->reply->headers, clean = {0};
	struct span rest = buf_span(&receiver->head);

	buf_truncate(headers, 0);
	for (struct span line; span_next(&rest, '\0', &line);) {
		buf_truncate(&clean, 0);
		scrub_last(receiver->scrubber, &clean, line);
		if (header_is_sound(header_of(buf_span(&clean))))
			headers_add(headers, header_of(buf_span(&clean)));
	}
	headers->failed |= clean.failed || receiver->head.failed;
	buf_free(&clean);
}

static int
deliver(struct service_reply *reply, struct error *err)
{
	if (buf_check(&reply->body, err) != 0)
		return -1;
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
	const char *name = receiver->call->service.name;

	receiver->call->service.status = reply->status;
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
	if (buf_check(&reply->headers, err) != 0)
		return -1;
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
		    receiver->call->service.name, HEAD_MAX_BYTES >> 10);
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

static enum error_kind
kind_of_status(long status)
{
	if (status < 400)
		return ERR_NONE;
	if (status == 401 || status == 403)
		return ERR_UNAUTHORIZED;
	if (status == 404)
		return ERR_NOT_FOUND;
	return status == 429 ? ERR_RATE_LIMITED : ERR_SERVER;
}

int
receiver_finish(struct receiver *receiver, struct span body)
{
	struct service_reply *reply = receiver->reply;

	if (!receiver->head_done)
		return fail(&receiver->call->error, ERR_BAD_REPLY,
		    "The reply from %s broke off in its headers. Try again.",
		    receiver->call->service.name);
	receiver->call->reported = kind_of_status(reply->status);
	reply->size = body.len;
	reply->is_text =
	    body.len == 0 || (memchr(body.data, 0, body.len) == NULL && utf8_valid(body));
	scrub_last(receiver->scrubber, &reply->body, body);
	return deliver(reply, &receiver->call->error);
}

void
service_reply_free(struct service_reply *reply)
{
	buf_free(&reply->headers);
	buf_free(&reply->body);
}
