/*
 * Input: a line with a path, and a query. What is let through must stay beneath its rule for
 * libcurl's URL parser too, and however often it is decoded.
 */
#include <curl/curl.h>
#include <string.h>

#include "fuzz.h"
#include "getbased/base/net/url.h"
#include "sources/services/target.h"

#define ORIGIN "https://server.invalid"
#define RULE "/issues"

static void
require_part(CURLU *url, CURLUPart part, unsigned flags, struct span expected)
{
	char *text = NULL;

	(void)curl_url_get(url, part, &text, flags); /* one that is absent is empty */
	require(span_equal_nocase(span_of(text), expected));
	curl_free(text);
}

static void
check_url(struct span path, struct span query)
{
	struct buf escaped = {0}, text = {0};
	CURLU *url = curl_url();

	target_add_query(&escaped, query);
	require(
	    escaped.len == 0 || span_is_word(buf_span(&escaped), "-._~!$&'()*+,;=:@/?%", BUF_MAX));
	buf_printf(&text, ORIGIN "%.*s?%s", SPAN_ARGS(path), buf_text(&escaped));
	require(curl_url_set(url, CURLUPART_URL, buf_text(&text), 0) == CURLUE_OK);
	require_part(url, CURLUPART_HOST, 0, SPAN("server.invalid"));
	require_part(url, CURLUPART_PATH, 0, path);
	require_part(url, CURLUPART_QUERY, 0, buf_span(&escaped));
	require_part(url, CURLUPART_FRAGMENT, 0, SPAN(""));
	curl_url_cleanup(url);
}

/* libcurl decodes as most servers do: it leaves a broken escape as it is. */
static void
check_decoded(struct span path)
{
	bool is_beneath = target_is_beneath(path, SPAN(RULE));
	struct buf text = {0};

	require(target_is_beneath(path, SPAN("/")));
	buf_add_span(&text, path);
	for (size_t before = 0; text.len != before;) {
		int len;
		char *decoded = curl_easy_unescape(NULL, text.data, (int)text.len, &len);

		before = text.len;
		require(strlen(text.data) == text.len && strpbrk(text.data, "\\;\r\n\t") == NULL);
		require(strstr(text.data, "//") == NULL);
		buf_add_char(&text, '/');
		require(!is_beneath || span_starts(buf_span(&text), RULE "/"));
		require(strstr(text.data, "/./") == NULL && strstr(text.data, "/../") == NULL);
		buf_truncate(&text, 0);
		buf_add(&text, decoded, (size_t)len);
		curl_free(decoded);
	}
}

static void
check_names(struct span query)
{
	for (struct span pair, name; span_next(&query, '&', &pair);) {
		struct buf text = {0};

		if (span_next(&pair, '=', &name) && url_add_unescaped(&text, name))
			require(!span_equal_nocase(buf_span(&text), SPAN("api_key")));
	}
}

void
fuzz_one(struct span input)
{
	struct span path = take_line(&input);

	if (target_path_fault(path) != NULL)
		return;
	check_decoded(path);
	if (target_query_fault(input, SPAN("api_key")) != NULL)
		return;
	check_names(input);
	check_url(path, input);
}
