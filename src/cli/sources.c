#include "getbased/cli/sources.h"

#include "getbased/connect/catalog.h"
#include "getbased/sources/agentkeys/source.h"
#include "getbased/sources/getbased/source.h"
#include "getbased/sources/lens/source.h"
#include "getbased/sources/ursalock/source.h"
#include "getbased/sources/vault1984/source.h"

const struct source *const all_sources[] = {
    &getbased_source,
    &lens_source,
    &ursalock_source,
    &vault1984_source,
    &agentkeys_source,
    NULL,
};

bool
is_secret_setting(const char *name)
{
	return catalog_is_secret(all_sources, name);
}
