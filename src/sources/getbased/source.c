#include "getbased/sources/getbased/source.h"

#include "getbased/sources/getbased/scope.h"
#include "getbased/sources/getbased/verify.h"

static const struct source_setting settings[] = {
    {.name = "GETBASED_TOKEN", .required = true, .secret = true},
    {.name = "GETBASED_AGENT_CONTEXT_KEY", .required = true, .secret = true},
    {.name = "GETBASED_GATEWAY"},
    {.name = "GETBASED_PROFILE"},
    {.name = "GETBASED_ALLOW_PLAINTEXT"},
    {.name = "GETBASED_ALLOW_PROFILES"},
    {.name = SETTING_ALLOW_SECTIONS},
    {.name = SETTING_DENY_SECTIONS},
    {0},
};

static const struct tool *const tools[] = {
    &getbased_lab_context,
    &getbased_section,
    &getbased_list_profiles,
    NULL,
};

const struct source getbased_source = {
    .name = "getbased",
    .settings = settings,
    .tools = tools,
    .instructions = "The user's blood work and health notes from getbased, decrypted on this "
                    "computer. Prefer getbased_section to the whole context.",
    .always_listed = true,
    .verify = getbased_verify,
};
