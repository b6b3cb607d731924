#include "getbased/cli/sources.h"

#include <string.h>

#include "getbased/sources/getbased/source.h"
#include "getbased/sources/lens/source.h"
#include "getbased/sources/ursalock/source.h"
#include "getbased/sources/vault1984/source.h"

const struct source *const all_sources[] = {
    &getbased_source,
    &lens_source,
    &ursalock_source,
    &vault1984_source,
    NULL,
};

bool
is_secret_setting(const char *name)
{
	for (const struct source *const *source = all_sources; *source != NULL; source++)
		for (const struct source_setting *row = (*source)->settings; row->name != NULL;
		     row++)
			if (row->secret && strcmp(row->name, name) == 0)
				return true;
	return false;
}
