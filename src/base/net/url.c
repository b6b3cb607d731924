/* Checks base addresses, tells private hosts from public ones, and escapes text for a URL. */
#include "getbased/base/net/url.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/system.h"
#include "getbased/base/settings/settings.h"
#include "transfer.h"

#define URL_MAX_BYTES 2048

static const struct network {
	size_t size; /* of its addresses */
	uint8_t start[16];
	unsigned bits;
	enum reach reach;
} networks[] = {
    {4, {127}, 8, REACH_LOOPBACK},
    {4, {10}, 8, REACH_PRIVATE},
    {4, {172, 16}, 12, REACH_PRIVATE},
    {4, {192, 168}, 16, REACH_PRIVATE},
    {4, {169, 254}, 16, REACH_PRIVATE},
    {4, {100, 64}, 10, REACH_PRIVATE},
    {16, {[15] = 1}, 128, REACH_LOOPBACK},
    {16, {0xfe, 0x80}, 10, REACH_PRIVATE},
    {16, {0xfc}, 7, REACH_PRIVATE},
};

static const char *const private_domains[] = {".local", ".internal", ".home.arpa"};

static const struct scheme {
	const char *typed, *meant;
} schemes[] = {
    {"https://", "https://"}, {"wss://", "https://"}, {"http://", "http://"}, {"ws://", "http://"}};

static bool
is_within(const struct network *network, const uint8_t *address)
{
	unsigned whole = network->bits / 8, rest = network->bits % 8;

	return memcmp(address, network->start, whole) == 0 &&
	    (rest == 0 || (address[whole] ^ network->start[whole]) >> (8 - rest) == 0);
}

static enum reach
host_reach(struct span host)
{
	char text[sizeof("ffff:ffff:ffff:ffff:ffff:ffff:255.255.255.255")] = "";
	uint8_t address[16];
	size_t size;

	if (span_equal_nocase(host, SPAN("localhost")))
		return REACH_LOOPBACK;
	for (size_t i = 0; i < COUNT_OF(private_domains); i++) {
		struct span name = host, domain = span_of(private_domains[i]);

		span_chop(&name, ".");
		if (name.len > domain.len &&
		    span_equal_nocase(span_from(name, name.len - domain.len), domain))
			return REACH_PRIVATE;
	}
	if (span_skip(&host, "["))
		span_chop(&host, "]");
	if (host.len >= sizeof(text))
		return REACH_PUBLIC;
	memcpy(text, host.data, host.len);
	size = system_parse_address(text, address);
	for (const struct network *n = networks; n < networks + COUNT_OF(networks); n++)
		if (n->size == size && is_within(n, address))
			return n->reach;
	return REACH_PUBLIC;
}

/* Asks libcurl, so that the host that is judged is the one that it will connect to. */
int
url_reach(const char *url, const char *setting, enum reach *reach, struct error *err)
{
	CURLUcode code = CURLUE_OUT_OF_MEMORY;
	char *host = NULL;
	CURLU *parsed;

	if (net_library_start(err) != 0)
		return -1;
	if ((parsed = curl_url()) != NULL &&
	    (code = curl_url_set(parsed, CURLUPART_URL, url, CURLU_DISALLOW_USER)) == CURLUE_OK &&
	    (code = curl_url_get(parsed, CURLUPART_HOST, &host, 0)) == CURLUE_OK)
		*reach = host_reach(span_of(host));
	curl_free(host);
	curl_url_cleanup(parsed);
	if (code == CURLUE_OK)
		return 0;
	if (code == CURLUE_OUT_OF_MEMORY)
		mem_exhausted();
	return fail(err, ERR_SETTING,
	    "%s is not a valid address. Write it as https://host or https://host:port, "
	    "with no user name or password.",
	    setting);
}

int
url_add_base(struct buf *out, const char *text, const char *setting, struct error *err)
{
	struct span rest = span_trim(span_of(text));
	size_t start = out->len, i = 0;
	enum reach reach = REACH_PUBLIC;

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
	if (url_reach(out->data + start, setting, &reach, err) != 0)
		return -1;
	if (reach == REACH_PUBLIC && strcmp(schemes[i].meant, "http://") == 0)
		return fail(err, ERR_SETTING,
		    "%s uses plain http to a public host, where others could read the token, so "
		    "nothing was sent. Change it to https://. Plain http is only for this computer "
		    "and private networks.",
		    setting);
	return 0;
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
