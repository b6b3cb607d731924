#include "getbased/base/net/url.h"

#include <arpa/inet.h>
#include <curl/curl.h>
#include <netinet/in.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/net/http.h"

#define URL_MAX_BYTES 2048

enum reach {
	REACH_PUBLIC,
	REACH_PRIVATE,
	REACH_LOOPBACK,
};

static const struct network {
	uint32_t address;
	unsigned bits;
	enum reach reach;
} networks[] = {
    {0x7f000000, 8, REACH_LOOPBACK}, /* 127.0.0.0 */
    {0x0a000000, 8, REACH_PRIVATE},  /* 10.0.0.0 */
    {0xac100000, 12, REACH_PRIVATE}, /* 172.16.0.0 */
    {0xc0a80000, 16, REACH_PRIVATE}, /* 192.168.0.0 */
    {0xa9fe0000, 16, REACH_PRIVATE}, /* 169.254.0.0 */
    {0x64400000, 10, REACH_PRIVATE}, /* 100.64.0.0 */
};

static const struct scheme {
	const char *typed, *meant;
} schemes[] = {
    {"https://", "https://"}, {"wss://", "https://"}, {"http://", "http://"}, {"ws://", "http://"}};

static enum reach
address_reach(struct span host)
{
	char text[INET6_ADDRSTRLEN] = "";
	struct in6_addr v6;
	struct in_addr v4;

	if (host.len >= sizeof(text))
		return REACH_PUBLIC;
	memcpy(text, host.data, host.len);
	if (inet_pton(AF_INET6, text, &v6) == 1) {
		if (IN6_IS_ADDR_LOOPBACK(&v6))
			return REACH_LOOPBACK;
		return IN6_IS_ADDR_LINKLOCAL(&v6) ? REACH_PRIVATE : REACH_PUBLIC;
	}
	if (inet_pton(AF_INET, text, &v4) == 1)
		for (const struct network *n = networks; n < networks + COUNT_OF(networks); n++)
			if ((ntohl(v4.s_addr) ^ n->address) >> (32 - n->bits) == 0)
				return n->reach;
	return REACH_PUBLIC;
}

static enum reach
host_reach(struct span host)
{
	struct span local = SPAN(".local");

	if (span_equal_nocase(host, SPAN("localhost")))
		return REACH_LOOPBACK;
	if (host.len > local.len && span_equal_nocase(span_from(host, host.len - local.len), local))
		return REACH_PRIVATE;
	if (span_skip(&host, "["))
		span_chop(&host, "]");
	return address_reach(host);
}

/* Asks libcurl, so that the host that is judged is the one that it will connect to. */
static CURLUcode
url_reach(const char *url, enum reach *reach)
{
	CURLU *parsed = curl_url();
	CURLUcode code = CURLUE_OUT_OF_MEMORY;
	char *host = NULL;

	if (parsed != NULL &&
	    (code = curl_url_set(parsed, CURLUPART_URL, url, CURLU_DISALLOW_USER)) == CURLUE_OK &&
	    (code = curl_url_get(parsed, CURLUPART_HOST, &host, 0)) == CURLUE_OK)
		*reach = host_reach(span_of(host));
	curl_free(host);
	curl_url_cleanup(parsed);
	return code;
}

static int
check_host(const char *url, const char *setting, struct error *err)
{
	enum reach reach = REACH_PUBLIC;
	CURLUcode code;

	if (http_library_start(err) != 0)
		return -1;
	if ((code = url_reach(url, &reach)) == CURLUE_OUT_OF_MEMORY)
		return fail_memory(err);
	if (code != CURLUE_OK)
		return fail(err, ERR_SETTING,
		    "%s is not a valid address. Write it as https://host or https://host:port, "
		    "with no user name or password.",
		    setting);
	if (reach == REACH_PUBLIC && span_starts(span_of(url), "http://"))
		return fail(err, ERR_SETTING,
		    "%s uses plain http to a public host, where others could read the token, so "
		    "nothing was sent. Change it to https://. Plain http is only for this computer "
		    "and private networks.",
		    setting);
	return 0;
}

int
url_add_base(struct buf *out, const char *text, const char *setting, struct error *err)
{
	struct span rest = span_trim(span_of(text));
	size_t start = out->len, i = 0;

	if (setting_check_filled(setting, text, err) != 0)
		return -1;
	while (i < COUNT_OF(schemes) && !span_starts_nocase(rest, span_of(schemes[i].typed)))
		i++;
	if (i == COUNT_OF(schemes))
		return fail(err, ERR_SETTING,
		    "%s is not a web address. Write it in full, starting with https://.", setting);
	rest = span_from(rest, strlen(schemes[i].typed));
	while (span_chop(&rest, "/"))
		continue;
	if (!span_is_word(rest, "-._~:/[]%@+,=", URL_MAX_BYTES) || rest.data[0] == '/')
		return fail(err, ERR_SETTING,
		    "%s is not a plain base address. Write it as https://host or "
		    "https://host/path, with no spaces, ? or #.",
		    setting);
	buf_add_text(out, schemes[i].meant);
	buf_add_span(out, rest);
	if (buf_check(out, err) != 0)
		return -1;
	return check_host(out->data + start, setting, err);
}

void
url_add_escaped(struct buf *out, struct span text)
{
	for (; text.len > 0; text = span_from(text, 1)) {
		if (span_is_word(span_head(text, 1), "-._~", 1))
			buf_add_char(out, text.data[0]);
		else
			buf_printf(out, "%%%02X", (unsigned char)text.data[0]);
	}
}

bool
url_add_unescaped(struct buf *out, struct span text)
{
	for (size_t at = 0; at < text.len; at++) {
		char c = text.data[at];

		if (c == '%') {
			int high, low;

			if (text.len - at < 3)
				return false;
			high = hex_value(text.data[++at]);
			low = hex_value(text.data[++at]);
			if (high < 0 || low < 0 || (c = (char)(high * 16 + low)) == '\0')
				return false;
		}
		buf_add_char(out, c);
	}
	return true;
}

bool
url_is_dot_segment(struct span text)
{
	return span_is(text, ".") || span_is(text, "..");
}

void
url_drop_ending(struct buf *base, const char *ending)
{
	struct span rest = buf_span(base);

	if (span_chop(&rest, ending) && !span_ends(rest, "/"))
		buf_truncate(base, rest.len);
}

int
url_is_loopback(const char *url, bool *loopback, struct error *err)
{
	enum reach reach = REACH_PUBLIC;

	if (url_reach(url, &reach) != CURLUE_OK)
		return fail_memory(err);
	*loopback = reach == REACH_LOOPBACK;
	return 0;
}
