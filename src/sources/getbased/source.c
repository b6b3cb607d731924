#include "getbased/sources/getbased/source.h"

#include "getbased/sources/getbased/record/scope.h"
#include "getbased/sources/getbased/tools/tools.h"
#include "getbased/sources/getbased/tools/verify.h"
#include "getbased/sources/getbased/wire/profiles.h"
#include "getbased/sources/getbased/wire/push.h"

static const struct source_setting settings[] = {
    {.name = SETTING_TOKEN, .required = true, .secret = true},
    {.name = SETTING_CONTEXT_KEY, .required = true, .secret = true},
    {.name = SETTING_GATEWAY},
    {.name = SETTING_PROPOSAL_GATEWAY},
    {.name = SETTING_PROFILE, .limit = LIMIT_DEFAULT},
    {.name = SETTING_ALLOW_PLAINTEXT},
    {.name = SETTING_ALLOW_PROFILES, .limit = LIMIT_ALLOW_LIST},
    {.name = SETTING_ALLOW_SECTIONS, .limit = LIMIT_ALLOW_LIST},
    {.name = SETTING_DENY_SECTIONS, .limit = LIMIT_DENY_LIST},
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
};
