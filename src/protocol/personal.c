/* The folder that getbased-mcp shares with the personal relay, and the relay's reasons in words. */
#include "getbased/protocol/personal.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/private.h"
#include "getbased/protocol/signature.h"

#define PORT_FILE_MAX_BYTES 16

#define ADVICE_FORCE_PUSH \
	"To make the app push, open Settings → Agent Access and change \"Push wearable daily " \
	"series\", then wait 5 seconds."

static const struct reason {
	const char *code;
	bool awaits_push;
	const char *explanation;
} reasons[] = {
    {PERSONAL_UNKNOWN_TOKEN, false,
        "The personal relay is running, but does not accept this token: it was revoked, or was "
        "not set up with connect on this computer. " ADVICE_CONNECT},
    {PERSONAL_NEVER_REACHED, true,
        "The personal relay is running, but no push from the getbased app has reached it. In the "
        "app, check that Sync is on and that its relay server is the address that the relay "
        "printed. Allow the browser's question about reaching this device; Safari cannot do so "
        "from a public site. " ADVICE_FORCE_PUSH},
    {PERSONAL_OTHER_TOKEN, true,
        "The personal relay was reached, but with a token that it does not know, and has no push "
        "for this one. If the app has a new token or another profile is open there, paste that "
        "profile's setup command into `getbased-mcp connect`. " ADVICE_FORCE_PUSH},
    {PERSONAL_PUSH_EXPIRED, true,
        "The getbased app reached the personal relay, but too long before this token was pasted, "
        "so that push was dropped. " ADVICE_FORCE_PUSH},
};

static const struct reason *
find_reason(const char *code)
{
	for (size_t i = 0; code != NULL && i < COUNT_OF(reasons); i++)
		if (strcmp(code, reasons[i].code) == 0)
			return &reasons[i];
	return NULL;
}

const char *
personal_explain(const char *reason)
{
	return find_reason(reason) != NULL ? find_reason(reason)->explanation : NULL;
}

bool
personal_awaits_push(const char *reason)
{
	return find_reason(reason) != NULL && find_reason(reason)->awaits_push;
}

int
personal_folder(struct buf *folder, struct error *err)
{
	return path_xdg(folder, "XDG_DATA_HOME", ".local/share", "getbased/personal-relay", err);
}

static const char *
path_in(const char *folder, const char *prefix, const char *name)
{
	struct buf path = {0};

	buf_printf(&path, "%s/%s%s", folder, prefix, name);
	return path.data;
}

int
personal_record_port(const char *folder, long port, struct error *err)
{
	const char *path = path_in(folder, "", "port");
	struct buf text = {0};

	buf_printf(&text, "%ld\n", port);
	(void)private_remove(path);
	return private_create(path, buf_span(&text)) == 0 ? 0 : private_fail(err, path);
}

long
personal_last_port(const char *folder)
{
	struct buf text = {0};
	struct error ignored;
	long long port;

	if (file_read(path_in(folder, "", "port"), PORT_FILE_MAX_BYTES, &text, NULL, &ignored) !=
	        0 ||
	    !span_to_integer(span_trim(buf_span(&text)), &port) || port < 1 || port > UINT16_MAX)
		return PERSONAL_PORT;
	return (long)port;
}

static bool
is_last_port(long long port)
{
	struct buf folder = {0};
	struct error ignored;

	return personal_folder(&folder, &ignored) == 0 && port == personal_last_port(folder.data);
}

bool
personal_is_gateway(const char *gateway)
{
	struct span rest = span_trim(span_of(gateway)), port;
	long long number;

	return (span_skip(&rest, "http://") || span_skip(&rest, "ws://")) &&
	    (span_skip(&rest, "127.0.0.1:") || span_skip(&rest, "localhost:")) &&
	    span_next(&rest, '/', &port) && span_to_integer(port, &number) &&
	    (number == PERSONAL_PORT || is_last_port(number));
}

int
personal_allow_token(const char *gateway, const char *token, struct error *err)
{
	char hash[HEX_HASH_SIZE];
	struct buf folder = {0};
	const char *path;

	if (!personal_is_gateway(gateway))
		return 0;
	if (path_check_home(err) != 0 || personal_folder(&folder, err) != 0 ||
	    hash_to_hex(hash, span_of(token), err) != 0)
		return -1;
	path = path_in(folder.data, "tokens/", hash);
	if (file_make_parents(path, err) != 0)
		return -1;
	return private_create(path, SPAN("")) == 0 || errno == EEXIST ? 0 : private_fail(err, path);
}

bool
personal_has_token(const char *folder, const char *token_hash)
{
	return file_kind(path_in(folder, "tokens/", token_hash)) == FILE_IS_REGULAR;
}

int
personal_remove_token(const char *folder, const char *token_hash, struct error *err)
{
	const char *path = path_in(folder, "tokens/", token_hash);

	return private_remove(path) == 0 || errno == ENOENT ? 0 : private_fail(err, path);
}

int
personal_forget_token(const char *token, struct error *err)
{
	char hash[HEX_HASH_SIZE];
	struct buf folder = {0};

	if (personal_folder(&folder, err) != 0 || hash_to_hex(hash, span_of(token), err) != 0)
		return -1;
	return personal_has_token(folder.data, hash) ? personal_remove_token(folder.data, hash, err)
	                                             : 0;
}

int
personal_forget_tokens(struct error *err)
{
	struct buf folder = {0}, names = {0};
	const char *tokens;
	struct span name;

	if (personal_folder(&folder, err) != 0)
		return -1;
	tokens = path_in(folder.data, "tokens", "");
	if (file_exists(tokens) && private_list(tokens, &names) != 0)
		return private_fail(err, tokens);
	for (struct span rest = buf_span(&names); span_next(&rest, '\0', &name);)
		if (personal_remove_token(folder.data, name.data, err) != 0)
			return -1;
	return 0;
}
