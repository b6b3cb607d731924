/* The getbased source's row: its settings, tools, resources and prompts. */
#include "getbased/sources.h"

#include "setup/setup.h"
#include "sources/getbased/record/scope.h"
#include "sources/getbased/tools/tools.h"
#include "sources/getbased/wire/family.h"
#include "sources/getbased/wire/names.h"
#include "sources/getbased/wire/profiles.h"
#include "sources/getbased/wire/summary.h"

#define ADDED_PROFILE(suffix) \
	{.name = SETTING_TOKEN suffix, .secret = true, .managed = true}, \
	    {.name = SETTING_CONTEXT_KEY suffix, .secret = true, .managed = true}, \
	{ \
		.name = SETTING_GATEWAY suffix, .managed = true \
	}

static const struct source_setting settings[] = {
    {.name = SETTING_TOKEN, .required = true, .secret = true},
    {.name = SETTING_CONTEXT_KEY, .required = true, .secret = true},
    {.name = SETTING_GATEWAY},
    {.name = SETTING_PROPOSAL_GATEWAY},
    {.name = SETTING_PROFILE,
        .limit = LIMIT_DEFAULT,
        .option = "profile",
        .noun = "profile",
        .resolve = resolve_profile,
        .label = label_profile},
    {.name = SETTING_ALLOW_PLAINTEXT},
    {.name = SETTING_ALLOW_PROFILES,
        .limit = LIMIT_ALLOW_LIST,
        .option = "allow-profiles",
        .noun = "profiles",
        .resolve = resolve_profile,
        .label = label_profile},
    {.name = SETTING_ALLOW_SECTIONS,
        .limit = LIMIT_ALLOW_LIST,
        .option = "allow-sections",
        .noun = "sections",
        .resolve = resolve_section},
    {.name = SETTING_DENY_SECTIONS,
        .limit = LIMIT_DENY_LIST,
        .option = "deny-sections",
        .noun = "sections",
        .resolve = resolve_section},
    {.name = SETTING_KEY_PROFILES, .managed = true},
    {.name = SETTING_PROFILE_NAMES, .managed = true},
    KEY_RING_SUFFIXES(ADDED_PROFILE),
    {0},
};

const struct source getbased_source = {
    .name = "getbased",
    .settings = settings,
    .tools = getbased_tools,
    .resources = getbased_resources,
    .prompts = getbased_prompts,
    .instructions = getbased_instructions,
    .always_listed = true,
    .verify = getbased_verify,
    .change_profiles = family_change,
};
