/* Reads the server's settings, and checks their ranges. */
#include "config.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/net/url.h"
#include "getbased/base/os/file.h"
#include "getbased/protocol/personal.h"

/* Room for a write's other fields, and by itself for the largest proposal. */
#define BODY_ALLOWANCE ((size_t)128 << 10)

static int
load_numbers(struct config *config, struct error *err)
{
	const struct {
		const char *name;
		long *value, fallback, min, max;
	} numbers[] = {
	    {"CONTEXT_PORT", &config->port, 4001, 0, 65535},
	    {"CONTEXT_MAX_CONNECTIONS", &config->max_connections, config->personal ? 32 : 256, 1,
	        10000},
	    {"CONTEXT_REQUEST_TIMEOUT_SECONDS", &config->request_seconds, 30, 1, 3600},
	    {"CONTEXT_RATE_LIMIT_PER_MINUTE", &config->requests_per_minute, 300, 0, 1000000000},
	    {"AGENT_CONTEXT_MAX_PROFILES", &config->max_profiles, 20, 1, 10000},
	    {"AGENT_CONTEXT_MAX_TOKENS", &config->max_tokens, 3, 1, 10000},
	    {"AGENT_CONTEXT_MAX_PROFILE_BYTES", &config->max_profile_bytes, 512L << 10, 1,
	        32L << 20},
	    {"AGENT_CONTEXT_OWNER_QUOTA_BYTES", &config->quota_bytes, 5L << 20, 1, 2000000000},
	};

	for (size_t i = 0; i < COUNT_OF(numbers); i++) {
		*numbers[i].value = numbers[i].fallback;
		if (settings_number(config->settings, numbers[i].name, numbers[i].min,
		        numbers[i].max, numbers[i].value, err) != 0)
			return -1;
	}
	config->max_body = (size_t)config->max_profile_bytes + BODY_ALLOWANCE;
	return 0;
}

/* As in http://relay:4003/verify, where the host is a container beside this one. */
static bool
is_container_url(const char *url)
{
	struct span rest = span_of(url), authority = {0}, host = {0};

	return span_skip(&rest, "http://") && span_next(&rest, '/', &authority) &&
	    span_next(&authority, ':', &host) && span_is_word(host, "-_", 63) &&
	    is_alpha(host.data[0]) && (authority.len == 0 || span_is_word(authority, "", 5));
}

static int
load_verifier(struct config *config, struct error *err)
{
	const char *url = settings_get(config->settings, "CONTEXT_VERIFY_URL");

	config->verifier_socket = settings_get(config->settings, "CONTEXT_VERIFIER_SOCKET");
	if (config->verifier_socket != NULL)
		buf_add_text(&config->verifier_url, "http://localhost/verify-agent-context");
	else if (url == NULL)
		return 0;
	else if (is_container_url(url))
		buf_add_text(&config->verifier_url, url);
	else if (url_add_base(&config->verifier_url, url, "CONTEXT_VERIFY_URL", err) != 0)
		return -1;
	if (settings_secret(
	        config->settings, "CONTEXT_VERIFIER_TOKEN", &config->verifier_token, err) != 0)
		return -1;
	if (config->verifier_token == NULL)
		return fail(err, ERR_NOT_CONFIGURED,
		    "A verifier is named, but CONTEXT_VERIFIER_TOKEN is not set. Set it to the "
		    "token that the verifier expects.");
	return 0;
}

int
config_load(struct config *config, const struct settings *settings, struct error *err)
{
	const char *folder = settings_get(settings, "CONTEXT_DATA_DIR");
	const char *bind = settings_get(settings, "CONTEXT_BIND");

	*config = (struct config){.settings = settings,
	    .bind = bind != NULL ? bind : "127.0.0.1",
	    .client_header = settings_get(settings, "CONTEXT_CLIENT_IP_HEADER")};
	if (load_numbers(config, err) != 0 || load_verifier(config, err) != 0)
		return -1;
	if (folder != NULL)
		return path_expand(&config->data_folder, folder, err);
	return path_xdg(
	    &config->data_folder, "XDG_DATA_HOME", ".local/share", "getbased/relay", err);
}

int
config_load_personal(
    struct config *config, const struct settings *settings, const char *folder, struct error *err)
{
	*config = (struct config){.settings = settings, .personal = true, .bind = "127.0.0.1"};
	if (load_numbers(config, err) != 0)
		return -1;
	/* Every client has the same address, so a web page could use up the limit for all. */
	config->requests_per_minute = 0;
	if ((folder != NULL ? path_expand(&config->data_folder, folder, err)
	                    : personal_folder(&config->data_folder, err)) != 0)
		return -1;
	/* The app goes on pushing to the address that it was given, and does not say if that fails.
	 */
	if (settings_get(settings, "CONTEXT_PORT") == NULL)
		config->port = personal_last_port(config->data_folder.data);
	return 0;
}

void
config_add_url(struct buf *out, const char *address, long port)
{
	bool is_ipv6 = strchr(address, ':') != NULL;

	buf_printf(out, is_ipv6 ? "http://[%s]:%ld" : "http://%s:%ld", address, port);
}

const char *
config_local_address(const struct config *config)
{
	if (strcmp(config->bind, "0.0.0.0") == 0)
		return "127.0.0.1";
	return strcmp(config->bind, "::") == 0 ? "::1" : config->bind;
}
