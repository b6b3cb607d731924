/* Passes a request for a secret to the source that keeps it. */
#include "getbased/mcp/secrets.h"

#include <string.h>

static const struct source *const no_sources[] = {NULL};
static const struct source *const *sharing = no_sources;

void
secrets_share_among(const struct source *const *sources)
{
	sharing = sources;
}

int
secrets_open(struct call *call, const char *keeper, struct span reference, struct buf *secret)
{
	for (const struct source *const *source = sharing; *source != NULL; source++)
		if ((*source)->open_secret != NULL && strcmp((*source)->name, keeper) == 0)
			return (*source)->open_secret(call, reference, secret);
	return fail(&call->error, ERR_INTERNAL,
	    "This program was built without %s. Install a whole one.", keeper);
}

int
secrets_in_use(const char *keeper, struct buf *references, struct error *err)
{
	for (const struct source *const *source = sharing; *source != NULL; source++)
		if ((*source)->add_references != NULL &&
		    (*source)->add_references(keeper, references, err) != 0)
			return -1;
	return 0;
}
