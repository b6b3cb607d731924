/* The sources that getbased-run uses, and the variables that its command must not inherit. */
#include "sources.h"

#include "getbased/base/mem.h"
#include "getbased/base/settings/environment.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/mcp/secrets.h"
#include "getbased/sources.h"

static const struct source *const sources[] = {&vault1984_source, &services_source, NULL};

/*
 * The secret settings of all sources, also of those that are not linked into this program. A unit
 * test holds this list against the sources' own tables.
 */
static const char *const secret_settings[] = {"GETBASED_TOKEN", "GETBASED_TOKEN_*",
    "GETBASED_AGENT_CONTEXT_KEY*", "GETBASED_SECRET_*", "URSALOCK_API_KEY",
    "URSALOCK_ENCRYPTION_KEY", "URSALOCK_HMAC_KEY", "VAULT1984_TOKEN"};

bool
run_is_secret_setting(const char *name)
{
	for (size_t i = 0; i < COUNT_OF(secret_settings); i++)
		if (name_matches(span_of(secret_settings[i]), span_of(name), true))
			return true;
	return false;
}

static bool
is_vault_setting(struct span name)
{
	return span_starts_nocase(name, SPAN("VAULT1984_"));
}

void
run_sources_start(void)
{
	settings_claim(is_vault_setting);
	secrets_share_among(sources);
	environment_capture(run_is_secret_setting);
}
