/* What the sources offer to the programs: a row for each, and the commands that are theirs. */
#ifndef GETBASED_SOURCES_H
#define GETBASED_SOURCES_H

#include "getbased/base/options.h"
#include "getbased/mcp/source.h"

/* Lab results and health notes from the getbased app. */
extern const struct source getbased_source;

/* A profile's sections under the call's limits, one name a line. It is never for a model. */
struct section_list {
	const char *profile;
	struct buf shared, withheld;
};

/* Fills a zeroed list. NULL reads the default profile. */
int getbased_list_sections(struct section_list *list, struct call *call, const char *profile);

/* Runs getbased_chart, and adds a web page that draws its whole answer to page. */
int getbased_make_page(struct buf *page, struct call *call, const cJSON *arguments);

/* Runs a call whose answer has a CSV file as its body, and the number of rows as its total. */
int getbased_make_csv(struct call *call, const cJSON *arguments);

/* The user's own documents, searched by a separate local server. */
extern const struct source lens_source;

/* JSON documents in collections, encrypted by the user's own apps. */
extern const struct source ursalock_source;

/* A password manager whose server cannot read the secret fields. */
extern const struct source vault1984_source;

/* HTTP services: the model names a service and a path, and never sees the secret. */
extern const struct source services_source;

/* An owner's memory, for a device that the owner has paired and can revoke. */
extern const struct source agentkeys_source;
extern const struct command agentkeys_pair_command;
extern const struct command agentkeys_hook_command;

#endif
