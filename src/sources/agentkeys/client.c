/* Gets sessions and caps from the broker, and checks all of its claims that can be checked. */
#include "client.h"

#include <stdio.h>
#include <string.h>

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/net/url.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/base/text/base64.h"
#include "getbased/base/text/utf8.h"

#define SESSION_MAX_BYTES 8192
#define CAP_SECONDS 120
#define NONCE_BYTES 16
#define DATA_CLASS "memory"

/* What a cap is asked for. */
struct purpose {
	char service[sizeof("memory:") + NAMESPACE_MAX_BYTES];
	const char *op;
};

void
agentkeys_close(struct agentkeys *agent)
{
	mem_wipe(agent, sizeof(*agent));
}

int
agentkeys_run(struct call *call, int (*job)(struct agentkeys *agent))
{
	struct agentkeys agent = {.call = call};
	int r = job(&agent);

	agentkeys_close(&agent);
	return r;
}

bool
agentkeys_read_id(char id[static ID_SIZE], const char *text)
{
	uint8_t bytes[HASH_BYTES];

	if (!agentkeys_hex_read(bytes, span_of(text)))
		return false;
	agentkeys_hex_write(id, bytes, sizeof(bytes));
	return true;
}

void
agentkeys_begin_proof(struct agentkeys *agent)
{
	json_begin_object(&agent->request, NULL);
	json_put_string(&agent->request, "device_pubkey", agent->device.address);
	json_put_string(&agent->request, "pop_sig", agent->device.proof);
}

int
agentkeys_resolve(struct agentkeys *agent)
{
	struct span session;

	agentkeys_begin_proof(agent);
	/* Without this, the broker may start a cloud sandbox for the agent. */
	json_put_bool(&agent->request, "is_device", true);
	if (agentkeys_post(agent, ROUTE_RESOLVE) != 0)
		return -1;
	session = span_of(json_get_string(agent->json, "session_jwt"));
	if (!span_is_word(session, "-_.~+/=", SESSION_MAX_BYTES) ||
	    !agentkeys_read_id(agent->owner, json_get_string(agent->json, "operator_omni")) ||
	    !agentkeys_read_id(agent->actor, json_get_string(agent->json, "actor_omni")))
		return agentkeys_fail_broker(agent, "lacks a well-formed session or id");
	buf_add_span(&agent->session, session);
	return 0;
}

static int
load_setting(struct call *call, const char *name, const char **value)
{
	if ((*value = settings_get(call->settings, name)) != NULL)
		return setting_check_filled(name, *value, &call->error);
	error_format(&call->error, ERR_NOT_CONFIGURED, "%s is not set. " ADVICE_PAIR, name);
	settings_explain(call->settings, name, &call->error);
	return -1;
}

static int
load_url(struct call *call, const char *name, struct buf *url)
{
	const char *text;

	return load_setting(call, name, &text) == 0 ? url_add_base(url, text, name, &call->error)
	                                            : -1;
}

int
agentkeys_sign_in(struct agentkeys *agent)
{
	struct call *call = agent->call;
	char owner[ID_SIZE];
	const char *stored;

	if (load_url(call, AGENTKEYS_BROKER_URL, &agent->broker_url) != 0 ||
	    load_url(call, AGENTKEYS_WORKER_URL, &agent->worker_url) != 0 ||
	    load_setting(call, AGENTKEYS_OPERATOR, &stored) != 0)
		return -1;
	if (!agentkeys_read_id(owner, stored))
		return fail(&call->error, ERR_SETTING,
		    AGENTKEYS_OPERATOR " must be the owner's id, 64 hex digits. " ADVICE_PAIR);
	if (agentkeys_device_load(&agent->device, call->settings, &call->error) != 0 ||
	    agentkeys_resolve(agent) != 0)
		return -1;
	if (strcmp(agent->owner, owner) != 0)
		return agentkeys_fail_broker(
		    agent, "is a session for another owner than " AGENTKEYS_OPERATOR " names");
	return 0;
}

static int
choose_namespace(struct agentkeys *agent, struct span name)
{
	struct call *call = agent->call;
	struct name_filter shared;

	if (!span_is_word(name, "_-", NAMESPACE_MAX_BYTES))
		return fail(&call->error, ERR_ARGUMENT,
		    "A namespace is 1 to %d of a-z, 0-9, _ and -, with no \"memory:\" before it. "
		    "Ask the user for its name.",
		    NAMESPACE_MAX_BYTES);
	for (size_t i = 0; i < name.len; i++)
		agent->namespace[i] = to_lower(name.data[i]);
	if (name_filter_load(&shared, call->settings, AGENTKEYS_NAMESPACES, NULL, &call->error) !=
	    0)
		return -1;
	if (!name_filter_permits(&shared, name))
		return fail(&call->error, ERR_REFUSED,
		    "The call was refused: the user does not share that namespace with this client "
		    "(" AGENTKEYS_NAMESPACES "). agentkeys_whoami shows those that are shared.");
	return 0;
}

static int
write_cap_request(struct agentkeys *agent, const struct purpose *purpose)
{
	char service_hash[2 * HASH_BYTES + 1], nonce[2 * NONCE_BYTES + 1];
	char signature[PREFIXED_HEX(SIGNATURE_BYTES)];
	struct buf text = {0}, *out = &agent->request;
	struct error *err = &agent->call->error;
	long long now = clock_unix_ms() / 1000;
	uint8_t bytes[HASH_BYTES];

	if (keccak256(bytes, span_of(purpose->service), err) != 0)
		return -1;
	hex_encode(service_hash, bytes, HASH_BYTES);
	random_fill(bytes, NONCE_BYTES);
	hex_encode(nonce, bytes, NONCE_BYTES);
	/* The ids are signed without their 0x, and sent with it. */
	buf_printf(&text, "agentkeys-cap-pop:v1:%s:%s:%s:%s:" DATA_CLASS ":%s:%lld",
	    agent->owner + 2, agent->actor + 2, service_hash, purpose->op, nonce, now);
	if (agentkeys_device_sign(&agent->device, buf_span(&text), signature, err) != 0)
		return -1;
	json_begin_object(out, NULL);
	json_put_string(out, "operator_omni", agent->owner);
	json_put_string(out, "actor_omni", agent->actor);
	json_put_string(out, "service", purpose->service);
	json_put_string(out, "device_key_hash", agent->device.hash);
	json_put_integer(out, "ttl_seconds", CAP_SECONDS);
	json_put_string(out, "client_sig", signature);
	json_put_string(out, "client_nonce", nonce);
	json_put_integer(out, "client_ts", now);
	return 0;
}

bool
agentkeys_id_is(const cJSON *object, const char *key, const char *expected)
{
	char id[ID_SIZE];

	return agentkeys_read_id(id, json_get_string(object, key)) && strcmp(id, expected) == 0;
}

/* The worker goes by the cap alone, so another cap would pass off other memory as this one. */
static int
check_cap(struct agentkeys *agent, const struct purpose *purpose)
{
	const cJSON *payload = json_get_object(agent->json, "payload");
	long long expires;

	if (!agentkeys_id_is(payload, "operator_omni", agent->owner) ||
	    !agentkeys_id_is(payload, "actor_omni", agent->actor) ||
	    !agentkeys_id_is(payload, "device_key_hash", agent->device.hash) ||
	    !json_string_is(payload, "service", purpose->service) ||
	    !json_string_is(payload, "op", purpose->op) ||
	    !json_string_is(payload, "data_class", DATA_CLASS) ||
	    !json_get_integer(payload, "expires_at", &expires))
		return agentkeys_fail_broker(agent, "is not the cap that was asked for");
	if (expires <= clock_unix_ms() / 1000)
		return fail(&agent->call->error, ERR_BAD_REPLY,
		    "The AgentKeys broker gave a cap that has already expired, so it was not "
		    "used. Check this computer's clock, then try again.");
	return 0;
}

int
agentkeys_get_cap(struct agentkeys *agent, enum agentkeys_route route, const char *namespace)
{
	bool reads = route == ROUTE_READ_CAP;
	struct purpose purpose = {.op = reads ? "canonical_fetch" : "append"};

	if (choose_namespace(agent, span_of(namespace)) != 0)
		return -1;
	(void)snprintf(purpose.service, sizeof(purpose.service), "%s:%s",
	    reads ? "memory" : "inbox", agent->namespace);
	if (agentkeys_sign_in(agent) != 0 || write_cap_request(agent, &purpose) != 0 ||
	    agentkeys_post(agent, route) != 0 || check_cap(agent, &purpose) != 0)
		return -1;
	/* Byte for byte: the broker's signature may cover members that we do not know. */
	json_begin_object(&agent->request, NULL);
	json_put_raw(&agent->request, "cap", utf8_trim(buf_span(&agent->reply.body)));
	return 0;
}
