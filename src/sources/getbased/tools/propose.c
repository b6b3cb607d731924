/* getbased_propose_action: leaves a sealed proposal at the relay, for the user to approve. */
#include <string.h>

#include "answer/profile_data.h"
#include "getbased/base/mem.h"
#include "getbased/protocol/setup.h"
#include "sources/getbased/wire/profiles.h"
#include "sources/getbased/wire/proposal.h"
#include "tools.h"

#define DEFAULT_MINUTES 30
#define UNSURE \
	" The proposal may have arrived all the same: ask the user to look in the getbased app " \
	"before you send it again."

static const struct http_service proposal_service = {
    "the getbased proposal gateway", SETTING_PROPOSAL_GATEWAY};

static const struct http_refusal refusals[] = {
    {400, "invalid_proposal_envelope", ERR_WRONG_KEY,
        "the gateway does not accept its envelope, most likely because the context key has "
        "changed. " ADVICE_CONNECT},
    {401, NULL, ERR_UNAUTHORIZED, "the gateway rejected GETBASED_TOKEN. " ADVICE_CONNECT},
    {404, "agent_access_not_registered", ERR_UNAUTHORIZED,
        "Agent Access is not registered for this token at the gateway. " ADVICE_CONNECT},
    {404, NULL, ERR_SERVER,
        "this relay does not take them: it does not support proposals. Reading still works. The "
        "user can log the session in the getbased app, or set " SETTING_PROPOSAL_GATEWAY
        " to a gateway that does."},
    {409, "proposal_id_conflict", ERR_CONFLICT,
        "its id is taken. Call again, which makes a new one."},
    {409, "proposal_limit_exceeded", ERR_CONFLICT,
        "too many proposals are pending (the limit is 20). Ask the user to apply or dismiss them "
        "in the getbased app, then call again."},
    {409, "proposal_retention_limit_exceeded", ERR_CONFLICT,
        "too many proposals were made in the last 24 hours. Try again later, or the user can log "
        "the session in the getbased app."},
    {409, NULL, ERR_CONFLICT,
        "a quota of the gateway is used up. Ask the user to clear pending proposals in the "
        "getbased app, or to log the session there."},
    {413, NULL, ERR_CONFLICT,
        "the gateway's storage quota leaves no room for it. Ask the user to clear pending "
        "proposals in the getbased app, or to log the session there."},
    {0},
};

static bool
confirms(const cJSON *root, long status, const char *id)
{
	const cJSON *duplicate = json_get(root, "duplicate");

	return cJSON_IsTrue(json_get(root, "ok")) && json_string_is(root, "proposalId", id) &&
	    ((status == 201 && cJSON_IsFalse(duplicate)) ||
	        (status == 200 && cJSON_IsTrue(duplicate)));
}

static int
explain(const struct http_service *service, const struct http_reply *reply, const cJSON *root,
    struct error *err)
{
	const struct http_refusal *row =
	    http_find_refusal(refusals, reply->status, json_get_string(root, "error"));

	if (row != NULL)
		return fail(err, row->kind, "The proposal was not accepted: %s", row->message);
	if (reply->status < 300)
		return fail(err, ERR_BAD_REPLY,
		    "The gateway's reply does not confirm the proposal." UNSURE);
	http_fail_status(service, reply, err);
	if (reply->status >= 500)
		error_append(err, UNSURE);
	return -1;
}

static int
post(struct call *call, const struct http_request *request, const char *id)
{
	struct error *err = &call->error;
	struct http_reply reply = {0};
	cJSON *root = NULL;

	if (call_http(call, request, &reply) != 0) {
		if (err->kind == ERR_NETWORK || err->kind == ERR_TIMEOUT)
			error_append(err, UNSURE);
		return -1;
	}
	(void)json_parse(buf_span(&reply.body), JSON_STRICT, &root);
	return confirms(root, reply.status, id) ? 0 : explain(request->service, &reply, root, err);
}

static int
send_proposal(struct call *call, struct proposal *proposal, size_t place_in_ring)
{
	const char *gateway = settings_get(call->settings, SETTING_PROPOSAL_GATEWAY);
	struct key_ring ring;
	struct relay_client relay = {.call = call, .ring = &ring};
	const struct profile_credentials *pair = &ring.items[place_in_ring];
	struct buf url = {0}, body = {0};
	struct context_key key;
	int r = -1;

	key_ring_load(&ring, call);
	if (relay_client_use(&relay, pair) != 0)
		return -1;
	/* That gateway stands in for the first relay, and gets no token of another. */
	if (gateway == NULL || strcmp(pair->given.gateway, ring.items[0].given.gateway) != 0) {
		gateway = NULL;
		buf_add_buf(&url, &relay.base);
	} else if (gateway_add_base(&url, gateway, SETTING_PROPOSAL_GATEWAY, &call->error) != 0) {
		return -1;
	}
	buf_add_text(&url, "/api/agent-proposals");
	if (credentials_load_key(&key, pair, call) == 0)
		r = proposal_seal(&body, proposal, &key, &call->error);
	mem_wipe(&key, sizeof(key));
	if (r == 0)
		r = post(call,
		    &(struct http_request){
		        .service = gateway != NULL ? &proposal_service : &pair->names->gateway,
		        .method = "POST",
		        .url = buf_text(&url),
		        .bearer = pair->given.token,
		        .body = buf_span(&body)},
		    proposal->id);
	return r;
}

/* Opening the context first gives the profile's real id, and proves that the app has this key. */
static int
answer_proposal(struct call *call, const struct profile_data *data)
{
	struct proposal proposal = {.arguments = call_object(call, "arguments"),
	    .profile = data->push.profile,
	    .minutes = call_integer(call, "expires_in_minutes", DEFAULT_MINUTES)};

	if (send_proposal(call, &proposal, data->push.pair_index) != 0)
		return -1;
	buf_printf(&call->answer.body,
	    "Proposal %s is waiting for the user's approval. Nothing changes unless they open "
	    "profile %s in the getbased app and press Apply within %ld minutes.",
	    proposal.id, data->push.label, proposal.minutes);
	return 0;
}

static int
propose_action(struct call *call)
{
	const struct profile_data *data;

	if (proposal_check_arguments(call_object(call, "arguments"), &call->error) != 0)
		return -1;
	if ((data = profile_data_of_call(call, false)) == NULL)
		return -1;
	return answer_proposal(call, data);
}

static const char *const actions[] = {PROPOSAL_ACTION, NULL};

static const struct param *const session_members[] = {
    PARAM(.name = "durationMinutes", .type = PARAM_NUMBER, .required = true,
        .description = "Above 0, at most 1440."),
    PARAM(.name = "endedAt", .description = "ISO time with seconds and zone."),
    PARAM(.name = "notes", .description = "At most 500 characters."),
    NULL,
};

const struct tool getbased_propose_action = {
    .name = "getbased_propose_action",
    .title = "Propose a sun session",
    .description = "Proposes logging a finished sun session. Nothing changes until the user "
                   "approves it in the getbased app.",
    .params = {PARAM(.name = "action_id", .required = true, .choices = actions,
                   .description = "Always " PROPOSAL_ACTION "."),
        PARAM(.name = "arguments", .type = PARAM_OBJECT, .required = true,
            .members = session_members, .description = "The session, with its durationMinutes."),
        &profile_param,
        PARAM(.name = "expires_in_minutes", .type = PARAM_INTEGER, .min = 5, .max = 60,
            .description = "5 to 60. Default: 30.")},
    .effect = TOOL_ADDS,
    .run = propose_action,
};
