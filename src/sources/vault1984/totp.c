#include "totp.h"

#include <openssl/evp.h>
#include <openssl/hmac.h>

#include "getbased/base/mem.h"
#include "getbased/base/net/url.h"
#include "getbased/base/text/utf8.h"

#define MAX_PERIOD_SECONDS 300

struct totp {
	struct buf key;
	const EVP_MD *digest;
	long long digits, period;
};

bool
totp_is_uri(struct span text)
{
	return span_starts_nocase(utf8_trim(text), SPAN("otpauth://totp/"));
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
	bool sound = totp->key.len == 0;

	for (struct span part; sound && span_next(&escaped, '+', &part);)
		sound = url_add_unescaped(&text, part);
	sound = sound && add_base32(&totp->key, buf_span(&text));
	totp->key.failed |= text.failed;
	buf_free(&text);
	return sound;
}

/* Gives what is wrong, or NULL. Other parameters, such as the issuer, are passed over. */
static const char *
read_parameter(struct totp *totp, struct span name, struct span value)
{
	if (span_equal_nocase(name, SPAN("secret")) && !read_secret(totp, value))
		return "its secret is not base32, or is given twice";
	if (span_equal_nocase(name, SPAN("algorithm")) &&
	    (totp->digest = digest_named(value)) == NULL)
		return "its algorithm is not SHA1, SHA256 or SHA512";
	if (span_equal_nocase(name, SPAN("digits")) &&
	    (!span_to_integer(value, &totp->digits) || totp->digits < 6 || totp->digits > 8))
		return "its digits are not 6, 7 or 8";
	if (span_equal_nocase(name, SPAN("period")) &&
	    (!span_to_integer(value, &totp->period) || totp->period < 1 ||
	        totp->period > MAX_PERIOD_SECONDS))
		return "its period is not 1 to 300 seconds";
	return NULL;
}

static const char *
read_seed(struct totp *totp, struct span seed)
{
	struct span pair, name;
	const char *fault = NULL;

	if (totp_is_uri(seed)) {
		span_next(&seed, '?', &name);
		while (fault == NULL && span_next(&seed, '&', &pair))
			if (span_next(&pair, '=', &name))
				fault = read_parameter(totp, name, pair);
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
	return buf_check(out, err);
}

int
totp_add_code(struct buf *out, struct span seed, int64_t unix_seconds, struct error *err)
{
	struct totp totp = {.digest = EVP_sha1(), .digits = 6, .period = 30};
	const char *fault = read_seed(&totp, utf8_trim(seed));
	int r = buf_check(&totp.key, err);

	if (r == 0 && fault != NULL)
		r = fail(err, ERR_BAD_REPLY,
		    "The seed gives no code: %s. The user can save it again in vault1984.", fault);
	if (r == 0)
		r = add_code(out, &totp, unix_seconds, err);
	buf_free(&totp.key);
	return r;
}
