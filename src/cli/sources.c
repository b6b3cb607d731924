/* The table of sources, and what the program must know of their settings before it starts. */
#include "sources.h"

#include "getbased/base/settings/environment.h"
#include "getbased/connect/catalog.h"
#include "getbased/mcp/secrets.h"
#include "getbased/sources.h"

const struct source *const all_sources[] = {
    &getbased_source,
    &lens_source,
    &ursalock_source,
    &vault1984_source,
    &agentkeys_source,
    &services_source,
    NULL,
};

static bool
is_secret_setting(const char *name)
{
	return catalog_is_secret(all_sources, name);
}

static bool
belongs_to_a_source(struct span name)
{
	for (const struct source *const *source = all_sources; *source != NULL; source++)
		for (const struct source_setting *row = (*source)->settings; row->name != NULL;
		     row++)
			if (span_equal_nocase(name, span_of(row->name)))
				return true;
	return false;
}

void
sources_start(void)
{
	settings_claim(belongs_to_a_source);
	secrets_share_among(all_sources);
	environment_capture(is_secret_setting);
}
