/* Makes the addresses in a reply's headers lead through getbased-run. */
#include "links.h"

#include "getbased/services/scrub.h"

/* An https address from its host on: "tracker.example:443" and "/api/issues?page=2". */
struct address {
	struct span host, rest;
};

static struct address
split_address(struct span text)
{
	struct address address = {{text.data, 0}, {0}};

	while (address.host.len < text.len && strchr("/?#", text.data[address.host.len]) == NULL)
		address.host.len++;
	address.rest = span_from(text, address.host.len);
	span_chop(&address.host, ":443");
	return address;
}

/* If the address lies beneath the base URL, sets *rest to what follows the base. */
static bool
is_beneath(struct span *rest, struct span text, struct span base_url)
{
	struct address base = split_address(span_from(base_url, strlen("https://")));
	struct address address = {base.host, text};

	if (span_starts_nocase(text, SPAN("https://")))
		text = span_from(text, strlen("https:"));
	if (span_skip(&text, "//"))
		address = split_address(text);
	else if (!span_starts(text, "/"))
		return false;
	*rest = span_from(address.rest, base.rest.len);
	return span_equal_nocase(address.host, base.host) &&
	    span_equal(span_head(address.rest, base.rest.len), base.rest) &&
	    (rest->len == 0 || strchr("/?#", rest->data[0]) != NULL);
}

/* With "inject = query", a paging link repeats the secret. The command needs its placeholder. */
static void
add_with_placeholder(struct buf *out, struct span rest, const struct grant *grant)
{
	struct span name = grant->service->inject_name;
	size_t at = span_find(rest, SPAN("=" SCRUB_MARK));
	struct span before = span_head(rest, at - name.len);

	if (grant->service->injection != INJECT_QUERY || at == SPAN_NOT_FOUND || at < name.len ||
	    !span_equal(span_from(span_head(rest, at), before.len), name) ||
	    !(span_ends(before, "?") || span_ends(before, "&"))) {
		buf_add_span(out, rest);
		return;
	}
	buf_printf(out, "%.*s=%s%.*s", SPAN_ARGS(span_head(rest, at)), grant->placeholder,
	    SPAN_ARGS(span_from(rest, at + strlen("=" SCRUB_MARK))));
}

static void
add_address(struct buf *out, struct span text, const struct grant *grant, const char *host)
{
	struct span rest;

	if (!is_beneath(&rest, text, buf_span(&grant->service->url))) {
		buf_add_span(out, text);
		return;
	}
	buf_printf(out, "http://%s/%.*s", host, SPAN_ARGS(grant->service->name));
	add_with_placeholder(out, rest, grant);
}

void
links_add_header_value(
    struct buf *out, struct header header, const struct grant *grant, const char *host)
{
	struct span rest = header.value;

	if (header_is_among(header.name, SPAN("Location, Content-Location"))) {
		add_address(out, rest, grant, host);
		return;
	}
	/* <https://tracker.example/api/issues?page=2>; rel="next", <...>; rel="last" */
	while (header_names_equal(header.name, SPAN("Link"))) {
		size_t open = span_find(rest, SPAN("<"));
		size_t close = span_find(span_from(rest, open), SPAN(">"));

		if (close == SPAN_NOT_FOUND)
			break;
		buf_add_span(out, span_head(rest, open + 1));
		add_address(out, span_head(span_from(rest, open + 1), close - 1), grant, host);
		rest = span_from(rest, open + close);
	}
	buf_add_span(out, rest);
}
