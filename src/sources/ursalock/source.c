/* The ursalock source's row, and its checks for `doctor`. */
#include "tools.h"

#include "walk.h"

static int
check_keys(struct ursalock *vault, struct findings *findings)
{
	struct ursalock_sample sample;

	if (ursalock_try_keys(vault, &vault->keys, &sample) != 0)
		return -1;
	if (sample.tried == 0)
		findings_add(findings, FINDING_WARNING, "ursalock",
		    "there is no shared document yet, so the keys could not be tried");
	else
		findings_add(findings, sample.opened == sample.tried ? FINDING_OK : FINDING_WARNING,
		    "ursalock", "the keys open %zu of the newest %zu documents%s", sample.opened,
		    sample.tried,
		    sample.opened < sample.tried ? "; ursalock_list names the rest" : "");
	return 0;
}

static int
verify(struct call *call, struct findings *findings)
{
	struct ursalock vault;
	int r = -1;

	if (ursalock_open(&vault, call) == 0 && ursalock_check_vault(&vault) == 0) {
		findings_add(findings, FINDING_OK, "ursalock",
		    "the server answers, accepts the API key and has the vault");
		r = check_keys(&vault, findings);
	}
	ursalock_close(&vault);
	return r == 0 ? 0 : findings_fail(findings, "ursalock", &call->error);
}

static const struct source_setting settings[] = {
    {.name = URSALOCK_URL, .question = "Server address", .required = true},
    {.name = URSALOCK_API_KEY, .question = "API key (ulk_...)", .required = true, .secret = true},
    {.name = URSALOCK_VAULT_UID, .question = "Vault uid", .required = true},
    {.name = URSALOCK_ENCRYPTION_KEY,
        .question = "The vault's encryption key (not the master key)",
        .required = true,
        .secret = true},
    {.name = URSALOCK_HMAC_KEY, .question = "The vault's HMAC key", .secret = true},
    {.name = URSALOCK_REQUIRE_HMAC, .limit = LIMIT_SWITCH, .noun = "documents without an HMAC"},
    {.name = URSALOCK_COLLECTIONS, .limit = LIMIT_ALLOW_LIST, .noun = "collections"},
    {.name = URSALOCK_ALLOW_WRITE},
    {0},
};

static const struct tool *const tools[] = {
    &ursalock_list,
    &ursalock_get,
    &ursalock_put,
    &ursalock_delete,
    NULL,
};

const struct source ursalock_source = {
    .name = "ursalock",
    .settings = settings,
    .tools = tools,
    .verify = verify,
};
