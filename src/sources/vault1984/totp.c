/* Parses a TOTP seed and its settings, and computes its code. */
#include "totp.h"

#include <openssl/evp.h>
#include <openssl/hmac.h>

#include "getbased/base/mem.h"
#include "getbased/base/net/url.h"
#include "getbased/base/text/utf8.h"

#define MAX_PERIOD_SECONDS 300
#define USUAL_PERIOD_SECONDS 30
#define USUAL_DIGITS 6
#define URI_PREFIX "otpauth://totp/"
#define STEAM_CODE "a Steam code"

struct totp {
	struct buf key;
	const EVP_MD *digest;
	long long digits, period; /* 0 until the seed or its settings give them */
	const char *other_kind;   /* of code, if the seed asks for one that is not RFC 6238's */
};

bool
totp_is_uri(struct span text)
{
	return span_starts_nocase(utf8_trim(text), SPAN(URI_PREFIX));
}

static bool
add_base32(struct buf *out, struct span text)
{
	unsigned bits = 0, count = 0;

	for (size_t i = 0; i < text.len; i++) {
		char c = to_lower(text.data[i]);

		if (is_space(c) || c == '=')
			continue;
		if (!is_alpha(c) && (c < '2' || c > '7'))
			return false;
		bits = bits << 5 | (unsigned)(is_alpha(c) ? c - 'a' : c - '2' + 26);
		if ((count += 5) >= 8) {
			count -= 8;
			buf_add_char(out, (char)(bits >> count & 0xff));
		}
	}
	return true;
}

static const EVP_MD *
digest_named(struct span name)
{
	if (span_equal_nocase(name, SPAN("SHA1")))
		return EVP_sha1();
	if (span_equal_nocase(name, SPAN("SHA256")))
		return EVP_sha256();
	return span_equal_nocase(name, SPAN("SHA512")) ? EVP_sha512() : NULL;
}

static bool
read_secret(struct totp *totp, struct span escaped)
{
	struct buf text = {0};
	bool is_valid = totp->key.len == 0;

	for (struct span part; is_valid && span_next(&escaped, '+', &part);)
		is_valid = url_add_unescaped(&text, part);
	return is_valid && add_base32(&totp->key, buf_span(&text));
}

/* Sets a number from min to max. One that was given before must be the same. */
static bool
read_number(long long *number, struct span text, long long min, long long max)
{
	long long before = *number;

	return span_to_integer(span_trim(text), number) && *number >= min && *number <= max &&
	    (before == 0 || before == *number);
}

/* Whether an issuer, or the start of a label such as "Steam:me", is Steam. */
static bool
names_steam(struct span escaped)
{
	struct buf text = {0};
	struct span name;

	(void)url_add_unescaped(&text, escaped); /* what precedes a broken escape will do */
	name = span_head(buf_span(&text), span_find(buf_span(&text), SPAN(":")));
	return span_equal_nocase(span_trim(name), SPAN("Steam"));
}

/* Returns what is wrong, or NULL. Other parameters, such as an image, are skipped. */
static const char *
read_parameter(struct totp *totp, struct span name, struct span value)
{
	span_skip(&name, "amp;"); /* the URI was copied from a web page's source */
	if (span_equal_nocase(name, SPAN("encoder")) && value.len > 0)
		totp->other_kind =
		    names_steam(value) ? STEAM_CODE : "a code with an encoder of its own";
	if (span_equal_nocase(name, SPAN("issuer")) && names_steam(value))
		totp->other_kind = STEAM_CODE;
	if (span_equal_nocase(name, SPAN("secret")) && !read_secret(totp, value))
		return "its secret is not base32, or is given twice";
	if (span_equal_nocase(name, SPAN("algorithm")) &&
	    (totp->digest = digest_named(value)) == NULL)
		return "its algorithm is not SHA1, SHA256 or SHA512";
	if (span_equal_nocase(name, SPAN("digits")) && !read_number(&totp->digits, value, 6, 8))
		return "its digits are not 6, 7 or 8, or are given in two ways";
	if (span_equal_nocase(name, SPAN("period")) &&
	    !read_number(&totp->period, value, 1, MAX_PERIOD_SECONDS))
		return "its period is not 1 to 300 seconds, or is given in two ways";
	return NULL;
}

/* Parses "60;8", or Steam's "30;S". */
static const char *
read_settings(struct totp *totp, struct span settings)
{
	struct span period;

	if (!span_next(&settings, ';', &period))
		return NULL;
	if (span_equal_nocase(span_trim(settings), SPAN("S")))
		totp->other_kind = STEAM_CODE;
	if (read_number(&totp->period, period, 1, MAX_PERIOD_SECONDS) &&
	    read_number(&totp->digits, settings, 6, 8))
		return NULL;
	return "its field \"TOTP Settings\" is not a period of 1 to 300 seconds and 6 to 8 digits, "
	       "as in 30;6";
}

/* Parses base32, or otpauth://totp/Site:me?secret=JBSWY3DP&digits=8. */
static const char *
read_seed(struct totp *totp, struct span seed)
{
	struct span pair, name;
	const char *fault = NULL;

	if (span_starts_nocase(seed, SPAN("steam://")) ||
	    span_starts_nocase(seed, SPAN("otpauth://steam/")))
		totp->other_kind = STEAM_CODE;
	if (totp_is_uri(seed)) {
		span_next(&seed, '?', &name);
		if (names_steam(span_from(name, strlen(URI_PREFIX))))
			totp->other_kind = STEAM_CODE;
		while (span_next(&seed, '&', &pair)) {
			const char *its_fault =
			    span_next(&pair, '=', &name) ? read_parameter(totp, name, pair) : NULL;

			fault = fault != NULL ? fault : its_fault;
		}
	} else if (!add_base32(&totp->key, seed)) {
		fault = "it is neither base32 nor an otpauth://totp/ address";
	}
	return fault == NULL && totp->key.len == 0 ? "it holds no secret" : fault;
}

static int
add_code(struct buf *out, const struct totp *totp, int64_t unix_seconds, struct error *err)
{
	uint64_t step = (uint64_t)(unix_seconds / totp->period);
	long long left = totp->period - unix_seconds % totp->period;
	uint8_t counter[8], mac[EVP_MAX_MD_SIZE];
	uint32_t code = 0, limit = 1;
	unsigned len;

	for (size_t i = 0; i < sizeof(counter); i++)
		counter[i] = (uint8_t)(step >> 8 * (sizeof(counter) - 1 - i));
	if (HMAC(totp->digest, totp->key.data, (int)totp->key.len, counter, sizeof(counter), mac,
	        &len) == NULL)
		return fail(err, ERR_INTERNAL, "The OpenSSL library failed. Reinstall it.");
	/* RFC 4226, section 5.3: the last four bits say which 31 to take. */
	for (int i = 0; i < 4; i++)
		code = code << 8 | mac[(mac[len - 1] & 0xf) + i];
	for (long long i = 0; i < totp->digits; i++)
		limit *= 10;
	/* The same words for 1, or a script that reads them would fail once in each period. */
	buf_printf(out, "Code %0*u, valid for %lld more seconds.", (int)totp->digits,
	    (unsigned)((code & 0x7fffffff) % limit), left);
	mem_wipe(mac, sizeof(mac));
	return 0;
}

int
totp_add_code(struct buf *out, struct span seed, struct span settings, int64_t unix_seconds,
    struct error *err)
{
	struct totp totp = {.digest = EVP_sha1()};
	const char *fault = read_settings(&totp, utf8_trim(settings));

	if (fault == NULL)
		fault = read_seed(&totp, utf8_trim(seed));
	if (totp.other_kind != NULL)
		return fail(err, ERR_BAD_REPLY,
		    "The seed asks for another kind of code, %s, and this program makes only the "
		    "digits of RFC 6238. The user can get the code from the issuer's own app.",
		    totp.other_kind);
	if (fault != NULL)
		return fail(err, ERR_BAD_REPLY,
		    "The seed gives no code: %s. The user can save it again in vault1984.", fault);
	totp.digits = totp.digits != 0 ? totp.digits : USUAL_DIGITS;
	totp.period = totp.period != 0 ? totp.period : USUAL_PERIOD_SECONDS;
	return add_code(out, &totp, unix_seconds, err);
}
