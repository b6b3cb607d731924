/* Walks the settings of all sources, and lists those that belong to no source. */
#include "getbased/connect/catalog.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/mcp/activity.h"
#include "getbased/mcp/page.h"
#include "getbased/mcp/policy.h"
#include "getbased/protocol/envelope.h"

const char *const trust_settings[] = {
    "SSL_CERT_FILE", "SSL_CERT_DIR", "CURL_CA_BUNDLE", SETTING_EXTRA_CA_FILE, NULL};

static const struct source_setting own_settings[] = {
    {.name = SETTING_STACK_MANAGED},
    {.name = SETTING_NO_ENV_FILE},
    {.name = SETTING_PAGE_BYTES},
    {.name = SETTING_DENY_TOOLS, .limit = LIMIT_DENY_LIST, .option = "deny-tools", .noun = "tools"},
    {.name = SETTING_READ_ONLY,
        .limit = LIMIT_SWITCH,
        .option = "read-only",
        .noun = "tools that write"},
    {.name = SETTING_CALLS_PER_MINUTE,
        .limit = LIMIT_NUMBER,
        .option = "calls-per-minute",
        .noun = "calls a minute"},
    {.name = SETTING_ACTIVITY_LOG},
    {.name = SETTING_EXTRA_CA_FILE},
    {.name = "SSL_CERT_FILE"},
    {.name = "SSL_CERT_DIR"},
    {.name = "CURL_CA_BUNDLE"},
    {.name = "HTTPS_PROXY"},
    {.name = "https_proxy"},
    {.name = "ALL_PROXY"},
    {.name = "all_proxy"},
    {.name = "NO_PROXY"},
    {.name = "no_proxy"},
};

const struct source_setting *
catalog_at(const struct source *const *sources, size_t index)
{
	for (; *sources != NULL; sources++)
		for (const struct source_setting *row = (*sources)->settings; row->name != NULL;
		     row++)
			if (index-- == 0)
				return row;
	return index < COUNT_OF(own_settings) ? &own_settings[index] : NULL;
}

const struct source_setting *
catalog_find(const struct source *const *sources, struct span name)
{
	const struct source_setting *row;

	for (size_t i = 0; (row = catalog_at(sources, i)) != NULL && !span_is(name, row->name);)
		i++;
	return row;
}

const struct source_setting *
catalog_find_option(const struct source *const *sources, const char *option)
{
	const struct source_setting *row;

	for (size_t i = 0;
	     (row = catalog_at(sources, i)) != NULL && !span_is(span_of(row->option), option);)
		i++;
	return row;
}

bool
catalog_is_secret(const struct source *const *sources, const char *name)
{
	for (; *sources != NULL; sources++)
		for (const struct source_setting *row = (*sources)->settings; row->name != NULL;
		     row++)
			if (row->secret && name_matches(span_of(row->name), span_of(name), true))
				return true;
	return false;
}

bool
is_credential(const struct source_setting *setting)
{
	return setting->required || setting->secret || setting->managed ||
	    setting->question != NULL || strcmp(setting->name, SETTING_GATEWAY) == 0;
}
