/* The vault1984 tools. Each makes one request, since reading in bulk gets the agent locked out. */
#include "getbased/sources.h"

#include "entries.h"
#include "getbased/base/net/url.h"
#include "getbased/base/os/clock.h"
#include "getbased/mcp/page.h"
#include "getbased/mcp/secrets.h"

#define VAULT1984_URL "VAULT1984_URL"
#define SEARCH_ROUTE "/api/search?q="
#define ENTRY_ROUTE "/api/entries/"

static const struct http_service service = {"the vault1984 server", VAULT1984_URL};

struct exchange {
	struct vault1984_credential credential;
	cJSON *reply;
};

static int
load_settings(struct call *call, struct buf *base, struct vault1984_credential *credential)
{
	const char *url = settings_get(call->settings, VAULT1984_URL), *token;

	if (settings_secret(call->settings, VAULT1984_TOKEN, &token, &call->error) != 0)
		return -1;
	if (url == NULL || token == NULL)
		return fail(&call->error, ERR_NOT_CONFIGURED, "%s is not set. " VAULT1984_ADVICE,
		    url == NULL ? VAULT1984_URL : VAULT1984_TOKEN);
	if (url_add_base(base, url, VAULT1984_URL, &call->error) != 0)
		return -1;
	return vault1984_credential_parse(credential, span_of(token), &call->error);
}

static int
read_reply(cJSON **root, const struct http_reply *reply, bool for_entry, struct error *err)
{
	if (reply->status == 200)
		return http_reply_json(&service, reply, JSON_STRICT, root, err);
	if (reply->status == 401)
		return fail(err, ERR_UNAUTHORIZED,
		    "The vault1984 server rejected " VAULT1984_TOKEN
		    " (HTTP 401): it is wrong or was revoked. " VAULT1984_ADVICE);
	if (reply->status == 403 || reply->status == 423)
		return fail(err, ERR_UNAUTHORIZED,
		    "The vault1984 server refused (HTTP %ld): this is outside the agent's scope, "
		    "or the agent was locked for reading many entries. Do not retry; the user can "
		    "check the agent in vault1984.",
		    reply->status);
	if (reply->status == 404 && for_entry)
		return fail(err, ERR_NOT_FOUND,
		    "That entry was not found. Call vault1984_search for its id.");
	return http_fail_status(&service, reply, err);
}

/* Gets the route with the operand after it. Wipe the credential after a failure too. */
static int
exchange_run(struct exchange *exchange, struct call *call, const char *route, const char *operand)
{
	struct http_request request = {.service = &service};
	struct http_reply reply = {0};
	struct buf url = {0};

	*exchange = (struct exchange){0};
	if (load_settings(call, &url, &exchange->credential) != 0)
		return -1;
	buf_add_text(&url, route);
	url_add_escaped(&url, span_of(operand));
	request.url = buf_text(&url);
	request.bearer = buf_text(&exchange->credential.bearer);
	if (call_http(call, &request, &reply) != 0)
		return -1;
	return read_reply(
	    &exchange->reply, &reply, span_is(span_of(route), ENTRY_ROUTE), &call->error);
}

static int
search(struct call *call)
{
	struct exchange exchange;
	int r = exchange_run(&exchange, call, SEARCH_ROUTE, call_string(call, "query"));

	if (r == 0)
		r = vault1984_add_matches(&call->answer.body, exchange.reply, &call->error);
	vault1984_credential_wipe(&exchange.credential);
	return r;
}

static const struct tool search_tool = {
    .name = "vault1984_search",
    .title = "Find vault1984 entries",
    .description = "Ids, types and titles of matching entries in the user's vault1984 password "
                   "manager. Decrypts nothing.",
    .params = {PARAM(.name = "query", .description = "Words of a title; the server sees them.",
                   .required = true),
        &page_param},
    .run = search,
};

/* Fetches the view's entry, and completes the view. */
static int
read_entry(struct buf *out, struct call *call, struct vault1984_view view,
    int (*add)(struct buf *, const struct vault1984_view *, struct error *))
{
	struct exchange exchange;
	int r;

	if (url_is_dot_segment(span_of(view.id)))
		return fail(&call->error, ERR_ARGUMENT,
		    "That is not an entry's id. Call vault1984_search for the id.");
	if ((r = exchange_run(&exchange, call, ENTRY_ROUTE, view.id)) == 0) {
		view.reply = exchange.reply;
		view.credential = &exchange.credential;
		r = add(out, &view, &call->error);
	}
	vault1984_credential_wipe(&exchange.credential);
	return r;
}

static struct vault1984_view
view_of(const struct call *call)
{
	return (struct vault1984_view){
	    .id = call_string(call, "entry_id"), .field = span_of(call_string(call, "field"))};
}

static int
get(struct call *call)
{
	struct vault1984_view view = view_of(call);
	struct buf in_use = {0};

	if (settings_flag_in_any_layer(
	        call->settings, VAULT1984_HIDE_SECRETS, &view.hides_secrets, &call->error) != 0 ||
	    secrets_in_use(vault1984_source.name, &in_use, &call->error) != 0)
		return -1;
	view.in_use = buf_span(&in_use);
	return read_entry(&call->answer.body, call, view, vault1984_add_entry);
}

static const struct param id_param = {
    .name = "entry_id", .description = "From vault1984_search.", .required = true};

static const struct tool get_tool = {
    .name = "vault1984_get",
    .title = "Read a vault1984 entry",
    .description =
        "One entry's fields, with its passwords and keys decrypted. Name the field that is needed, "
        "and read no other entries: the server locks an agent that reads many.",
    .params = {&id_param,
        PARAM(.name = "field", .description = "A field's label, to open only that one."),
        &page_param},
    .run = get,
};

/* The clock is read once the reply is in, so that the code is the newest. */
static int
add_code_of_now(struct buf *out, const struct vault1984_view *view, struct error *err)
{
	return vault1984_add_code(out, view, clock_unix_ms() / 1000, err);
}

static int
totp(struct call *call)
{
	return read_entry(&call->answer.body, call, view_of(call), add_code_of_now);
}

static const struct tool totp_tool = {
    .name = "vault1984_totp",
    .title = "Get a one-time code",
    .description = "The current two-factor (TOTP) code of a vault1984 entry, without its seed.",
    .params = {&id_param,
        PARAM(.name = "field", .description = "The seed's label, if there are several.")},
    .run = totp,
};

static int
open_secret(struct call *call, struct span reference, struct buf *secret)
{
	struct vault1984_view view = {.field = reference, .in_use = reference};
	struct buf id = {0};

	buf_add_span(&id, vault1984_take_id(&view.field));
	view.id = buf_text(&id);
	return read_entry(secret, call, view, vault1984_add_secret);
}

/* A search proves the auth half. Trying the key would take reading an entry, which counts. */
static int
verify(struct call *call, struct findings *findings)
{
	struct exchange exchange = {0};
	bool hides;
	int r = settings_flag_in_any_layer(
	    call->settings, VAULT1984_HIDE_SECRETS, &hides, &call->error);

	if (r != 0 || (r = exchange_run(&exchange, call, SEARCH_ROUTE, "getbased-mcp")) != 0)
		findings_fail(findings, "vault1984", &call->error);
	else if (exchange.credential.has_key)
		findings_add(findings, FINDING_OK, "vault1984",
		    "the server accepts the credential, and its key unwraps; no entry was read");
	else
		findings_add(findings, FINDING_WARNING, "vault1984",
		    "the server accepts the credential, but it is an older one that reads tier 1 "
		    "only. For passwords and keys, create a new one in vault1984.");
	vault1984_credential_wipe(&exchange.credential);
	return r;
}

static const struct source_setting settings[] = {
    {.name = VAULT1984_URL, .question = "Server address", .required = true},
    {.name = VAULT1984_TOKEN, .question = "Agent credential", .required = true, .secret = true},
    {.name = VAULT1984_HIDE_SECRETS,
        .limit = LIMIT_SWITCH,
        .option = "hide-secrets",
        .noun = "passwords or keys in the vault"},
    {0},
};

static const struct tool *const tools[] = {&search_tool, &get_tool, &totp_tool, NULL};

const struct source vault1984_source = {
    .name = "vault1984",
    .settings = settings,
    .tools = tools,
    .open_secret = open_secret,
    .verify = verify,
};
