/* Parses the keys of a service. No message repeats a line, which may hold a pasted secret. */
#include "getbased/services/service.h"

#include "getbased/base/crypto.h"
#include "getbased/base/mem.h"
#include "getbased/base/net/url.h"
#include "getbased/base/text/base64.h"
#include "getbased/base/text/utf8.h"
#include "getbased/services/headers.h"
#include "target.h"

#define WORD_MAX_BYTES 200
#define RATE_MAX_CALLS 1000000

const char *const service_methods[] = {"GET", "POST", "PUT", "PATCH", "DELETE", NULL};

static const struct service_rate usual_rate = {60, 60};

int
service_method_index(struct span method)
{
	for (int i = 0; service_methods[i] != NULL; i++)
		if (span_is(method, service_methods[i]))
			return i;
	return -1;
}

static struct span
take_word(struct span *rest)
{
	struct span word = {rest->data, 0};

	while (word.len < rest->len && !is_space(rest->data[word.len]))
		word.len++;
	*rest = utf8_trim(span_from(*rest, word.len));
	return word;
}

static bool
read_about(struct service *service, struct span value)
{
	service->about = value;
	return true;
}

static bool
read_url(struct service *service, struct span value)
{
	struct span rest = span_from(value, sizeof("https://") - 1);
	struct span path = span_from(rest, span_find(rest, SPAN("/")));
	struct buf text = {0};
	struct error err;

	if (!span_starts_nocase(value, SPAN("https://")) ||
	    (path.len > 0 && target_path_fault(path) != NULL))
		return false;
	buf_add_span(&text, value);
	return url_add_base(&service->url, buf_text(&text), "url", &err) == 0;
}

static bool
is_secret_setting(struct span name)
{
	for (size_t i = 0; i < name.len; i++)
		if (name.data[i] >= 'a' && name.data[i] <= 'z')
			return false;
	return span_skip(&name, SECRET_SETTING_PREFIX) && span_is_word(name, "_", WORD_MAX_BYTES);
}

static bool
read_secret(struct service *service, struct span value)
{
	struct span keeper = take_word(&value), id;

	service->reference = value;
	if (span_is(keeper, "setting"))
		return is_secret_setting(value);
	service->keeper = "vault1984";
	id = take_word(&value);
	return span_is(keeper, service->keeper) && span_is_word(id, "-._~:+=@", WORD_MAX_BYTES) &&
	    !url_is_dot_segment(id) && value.len > 0;
}

/* Whether we set the header ourselves, or it would undo the scrubbing. */
static bool
is_reserved_header(struct span name)
{
	return header_is_hop_by_hop(name) ||
	    header_is_among(name, SPAN("Host, Accept-Encoding, Range"));
}

static bool
read_inject(struct service *service, struct span value)
{
	struct span form = take_word(&value);

	/* A comment would be sent as a part of the prefix or of the user's name. */
	if (span_find(value, SPAN(" #")) != SPAN_NOT_FOUND ||
	    span_find(value, SPAN("\t#")) != SPAN_NOT_FOUND)
		return false;
	service->inject_name = SPAN("Authorization");
	if (span_is(form, "bearer")) {
		service->inject_word = SPAN("Bearer");
		return value.len == 0;
	}
	if (span_is(form, "basic")) {
		service->injection = INJECT_BASIC;
		service->inject_word = value;
		return value.len > 0 && span_find(value, SPAN(":")) == SPAN_NOT_FOUND;
	}
	service->inject_name = take_word(&value);
	service->inject_word = value;
	if (span_is(form, "query")) {
		service->injection = INJECT_QUERY;
		return span_is_word(service->inject_name, "-._~", WORD_MAX_BYTES) && value.len == 0;
	}
	return span_is(form, "header") && !is_reserved_header(service->inject_name) &&
	    header_is_valid((struct header){service->inject_name, value});
}

/* A path may hold these, but whoever writes them in a rule means a pattern. */
static bool
has_wildcard(struct span text)
{
	for (size_t i = 0; i < text.len; i++)
		if (text.data[i] == '*' || text.data[i] == '{' || text.data[i] == '}')
			return true;
	return false;
}

static bool
read_allow(struct service *service, struct span value)
{
	size_t slash = span_find(value, SPAN("/"));
	struct service_rule rule = {0, span_from(value, slash)};
	struct span methods = utf8_trim(span_head(value, slash));

	if (methods.len == 0 || methods.len == slash || span_ends(methods, ",") ||
	    has_wildcard(rule.prefix) || target_path_fault(rule.prefix) != NULL)
		return false;
	for (struct span method; span_next(&methods, ',', &method);) {
		int index = service_method_index(utf8_trim(method));

		if (index < 0)
			return false;
		rule.methods |= 1U << index;
	}
	*mem_append(service->rules, service->rule_count) = rule;
	return true;
}

static bool
read_header(struct service *service, struct span value)
{
	struct header header = header_of(value);

	header = (struct header){utf8_trim(header.name), utf8_trim(header.value)};
	headers_add(&service->headers, header);
	return header_is_valid(header) && header.value.len > 0 && !is_reserved_header(header.name);
}

static bool
read_rate(struct service *service, struct span value)
{
	struct span number = {0};
	long long calls;
	int seconds;

	span_next(&value, '/', &number);
	value = utf8_trim(value);
	seconds = span_is(value, "minute") ? 60 : span_is(value, "hour") ? 3600 : 0;
	if (seconds == 0 || !span_to_integer(utf8_trim(number), &calls) || calls < 1 ||
	    calls > RATE_MAX_CALLS || service->rate_count == SERVICE_MAX_RATES)
		return false;
	service->rates[service->rate_count++] = (struct service_rate){(size_t)calls, seconds};
	return true;
}

/* libcurl would take anything else for the name of a file. */
static bool
read_pin(struct service *service, struct span value)
{
	uint8_t hash[HASH_BYTES];

	buf_add_span(&service->pin, value);
	return span_skip(&value, "sha256//") &&
	    base64_decode_exact(hash, sizeof(hash), value, BASE64_STANDARD);
}

static bool
is_variable(struct span name)
{
	return span_is_word(name, "_", WORD_MAX_BYTES) && !is_digit(name.data[0]);
}

static bool
read_env(struct service *service, struct span value)
{
	service->url_variable = take_word(&value);
	service->token_variable = value;
	return is_variable(service->url_variable) && is_variable(value) &&
	    !span_equal(service->url_variable, value);
}

static const struct key {
	const char *name;
	bool (*read)(struct service *service, struct span value);
	const char *form;
	bool required, repeats;
} keys[] = {
    {"url", read_url, "https://host or https://host/path, with no user, ? or #", true, false},
    {"secret", read_secret,
        "\"vault1984 ENTRY_ID FIELD\" or \"setting " SECRET_SETTING_PREFIX
        "NAME\", and never the secret itself",
        true, false},
    {"inject", read_inject,
        "\"bearer\", \"header NAME\", \"header NAME PREFIX\", \"basic USER\" or \"query NAME\", "
        "the first word in small letters",
        true, false},
    {"allow", read_allow,
        "some of GET,POST,PUT,PATCH,DELETE, a space and a plain path, such as GET,POST /issues",
        true, true},
    {"header", read_header,
        "\"Name: value\", and not Host, Accept-Encoding, Range or a header of the connection",
        false, true},
    {"rate", read_rate, "N/minute or N/hour, with N from 1 to 1000000, on at most 8 lines", false,
        true},
    {"pin", read_pin, "sha256// and the hash in 44 characters of base64", false, false},
    {"about", read_about, "one line of text", false, false},
    {"env", read_env, "two names of variables: for the address, then for the token", false, false},
};

static int
read_key(struct service *service, const struct key *key, struct span value, struct error *err)
{
	unsigned bit = 1U << (key - keys);
	bool is_valid;

	if ((service->keys_seen & bit) != 0 && !key->repeats)
		return fail(err, ERR_SETTING, "gives \"%s\" a second time. Keep one", key->name);
	service->keys_seen |= bit;
	if (value.len == 0)
		return fail(
		    err, ERR_SETTING, "gives \"%s\" no value. It takes %s", key->name, key->form);
	is_valid = key->read(service, value);
	if (!is_valid && span_find(value, SPAN("\xc2\xa0")) != SPAN_NOT_FOUND)
		return fail(err, ERR_SETTING,
		    "has a no-break space, as text from a web page can. Type its spaces again");
	if (!is_valid && key->read == read_allow && has_wildcard(value))
		return fail(err, ERR_SETTING,
		    "has * or {...} in a rule, which are not patterns here. A rule covers all that "
		    "lies beneath its path, so end it before that segment, as in GET /issues");
	if (!is_valid)
		return fail(err, ERR_SETTING,
		    "has a value that \"%s\" does not take. It takes %s; with no quotes, and no "
		    "comment after it",
		    key->name, key->form);
	if (service->injection != INJECT_QUERY &&
	    headers_find(&service->headers, service->inject_name, NULL) > 0)
		return fail(err, ERR_SETTING,
		    "makes \"header\" and \"inject\" name the same header. Keep only \"inject\"");
	return 0;
}

int
service_take_line(struct service *service, struct span line, struct error *err)
{
	size_t equals = span_find(line, SPAN("="));

	for (size_t i = 0; equals != SPAN_NOT_FOUND && i < COUNT_OF(keys); i++)
		if (span_is(utf8_trim(span_head(line, equals)), keys[i].name))
			return read_key(
			    service, &keys[i], utf8_trim(span_from(line, equals + 1)), err);
	error_format(
	    err, ERR_SETTING, "is not \"key = value\" with one of these, in small letters:");
	for (size_t i = 0; i < COUNT_OF(keys); i++)
		error_append(err, "%s %s", i > 0 ? "," : "", keys[i].name);
	return -1;
}

int
service_finish(struct service *service, struct error *err)
{
	for (size_t i = 0; i < COUNT_OF(keys); i++)
		if (keys[i].required && (service->keys_seen >> i & 1) == 0)
			return fail(err, ERR_SETTING,
			    "begins a service that has no \"%s\". Add that key, with %s",
			    keys[i].name, keys[i].form);
	if (service->rate_count == 0)
		service->rates[service->rate_count++] = usual_rate;
	return 0;
}

bool
service_prefix_needs_space(const struct service *service)
{
	return service->inject_word.len > 0 && !span_ends(service->inject_word, "=");
}

void
service_add_rules(struct buf *out, const struct service *service)
{
	for (size_t i = 0; i < service->rule_count; i++) {
		const char *separator = i > 0 ? "; " : "";

		for (size_t method = 0; service_methods[method] != NULL; method++) {
			if ((service->rules[i].methods >> method & 1) == 0)
				continue;
			buf_printf(out, "%s%s", separator, service_methods[method]);
			separator = ",";
		}
		buf_printf(out, " %.*s", SPAN_ARGS(service->rules[i].prefix));
	}
}
