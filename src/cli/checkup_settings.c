/* Values are never shown: any of them may be a secret that was pasted in the wrong place. */
#include <string.h>

#include "getbased/base/options.h"
#include "getbased/base/os/file.h"
#include "getbased/base/settings/envfile.h"
#include "getbased/base/text/encoding.h"
#include "getbased/cli/checkup.h"
#include "getbased/cli/sources.h"
#include "getbased/mcp/activity.h"
#include "getbased/mcp/page.h"
#include "getbased/mcp/policy.h"

#define TYPO_DISTANCE 2

/* Those that no source owns. */
static const struct source_setting own_settings[] = {{.name = SETTING_STACK_MANAGED},
    {.name = SETTING_NO_ENV_FILE}, {.name = SETTING_PAGE_BYTES}, {.name = SETTING_DENY_TOOLS},
    {.name = SETTING_READ_ONLY}, {.name = SETTING_CALLS_PER_MINUTE}, {.name = SETTING_ACTIVITY_LOG},
    {.name = "SSL_CERT_FILE"}, {.name = "SSL_CERT_DIR"}, {.name = "CURL_CA_BUNDLE"},
    {.name = "HTTPS_PROXY"}, {.name = "https_proxy"}, {.name = "HTTP_PROXY"},
    {.name = "http_proxy"}, {.name = "ALL_PROXY"}, {.name = "all_proxy"}, {.name = "NO_PROXY"},
    {.name = "no_proxy"}, {0}};

static void
report_origins(
    struct findings *findings, const struct settings *settings, const struct source_setting *row)
{
	for (; row->name != NULL; row++) {
		const char *values[SETTINGS_LAYERS];

		settings_layers(settings, row->name, values);
		if (values[0] != NULL && values[1] != NULL && strcmp(values[0], values[1]) != 0)
			findings_add(findings, row->secret ? FINDING_WARNING : FINDING_OK,
			    "setting",
			    "%s comes from the environment; the env file has another value%s",
			    row->name,
			    row->secret ? ", which clients use. Unset the one that is stale." : "");
		else if (values[0] != NULL)
			findings_add(findings, FINDING_OK, "setting",
			    "%s comes from the environment", row->name);
		else if (values[1] != NULL)
			findings_add(findings, FINDING_OK, "setting", "%s %s the env file",
			    row->name,
			    settings_origin(settings, row->name) == SETTING_FROM_FILE
			        ? "comes from"
			        : "stands in");
	}
}

static bool
same_letter(char a, char b)
{
	return to_lower(a) == to_lower(b);
}

/* Whether the two differ only in case, or in one short stretch. */
static bool
is_near(struct span a, struct span b)
{
	while (a.len > 0 && b.len > 0 && same_letter(a.data[0], b.data[0])) {
		a = span_from(a, 1);
		b = span_from(b, 1);
	}
	while (a.len > 0 && b.len > 0 && same_letter(a.data[a.len - 1], b.data[b.len - 1])) {
		a.len--;
		b.len--;
	}
	return a.len <= TYPO_DISTANCE && b.len <= TYPO_DISTANCE;
}

/* An exact match if there is one, else a near one, else what was found before. */
static const char *
nearest_in(const struct source_setting *row, struct span name, const char *found)
{
	for (; row->name != NULL && !span_is(name, found); row++)
		if (span_is(name, row->name) ||
		    (found == NULL && is_near(name, span_of(row->name))))
			found = row->name;
	return found;
}

/* A misspelt restriction would otherwise restrict nothing, and nobody would know. */
static void
report_misspellings(struct findings *findings, struct span text)
{
	struct envfile_line line;

	for (size_t number = 1; envfile_next(&text, &line); number++) {
		const char *meant;

		if (line.kind == ENVFILE_BLANK || line.name.len == 0)
			continue;
		meant = nearest_in(own_settings, line.name, NULL);
		for (const struct source *const *source = all_sources; *source != NULL; source++)
			meant = nearest_in((*source)->settings, line.name, meant);
		if (meant != NULL && (line.kind == ENVFILE_MALFORMED || !span_is(line.name, meant)))
			findings_add(findings, FINDING_WARNING, "env file",
			    "Line %zu has no effect here. If it is meant for this program, write "
			    "it as %s=value.",
			    number, meant);
	}
}

static void
report_file(struct findings *findings, const struct settings *settings, const char *path)
{
	struct buf raw = {0}, text = {0};
	struct stat info;
	struct error err;

	if (settings_grants(settings, SETTING_NO_ENV_FILE)) {
		findings_add(
		    findings, FINDING_OK, "env file", "not read, as GETBASED_NO_ENV_FILE says");
	} else if (file_read(path, ENVFILE_MAX_BYTES, &raw, &info, &err) != 0) {
		findings_add(findings, FINDING_OK, "env file", "%s does not exist", path);
	} else {
		if (settings_file_exposed(settings))
			findings_add(findings, FINDING_WARNING, "env file",
			    "Other users can read or change %s (mode %04o). Run chmod 600 on it.",
			    path, (unsigned)info.st_mode & 0777);
		else
			findings_add(findings, FINDING_OK, "env file", "%s is private (mode %04o)",
			    path, (unsigned)info.st_mode & 0777);
		if (encoding_decode(&text, buf_span(&raw), path, &err) == 0)
			report_misspellings(findings, buf_span(&text));
	}
	buf_free(&raw);
	buf_free(&text);
}

void
checkup_tool_names(struct findings *findings, const char *denied)
{
	for (struct span rest = span_of(denied), pattern; name_list_next(&rest, &pattern);)
		if (!sources_match_tool(all_sources, pattern))
			findings_add(findings, FINDING_WARNING, "scope",
			    "%.*s in GETBASED_DENY_TOOLS matches no tool. `getbased-mcp tools` "
			    "shows their names.",
			    SPAN_ARGS(showable_span(pattern)));
}

int
checkup_policy(struct findings *findings, const struct settings *settings)
{
	struct policy policy;
	struct error err;
	size_t page_bytes;

	if (page_load_size(&page_bytes, settings, &err) != 0 ||
	    policy_load(&policy, settings, &err) != 0)
		return findings_fail(findings, "settings", &err);
	for (size_t i = 0; i < SETTINGS_LAYERS; i++)
		checkup_tool_names(findings, policy.tools.deny[i]);
	return 0;
}

int
checkup_settings(struct findings *findings, struct settings *settings)
{
	struct buf path = {0};
	struct error err;

	if (settings_refresh(settings, &err) != 0)
		return findings_fail(findings, "env file", &err);
	if (settings_file_path(&path, &err) == 0)
		report_file(findings, settings, path.data);
	buf_free(&path);
	for (const struct source *const *source = all_sources; *source != NULL; source++)
		report_origins(findings, settings, (*source)->settings);
	report_origins(findings, settings, own_settings);
	return checkup_policy(findings, settings);
}
