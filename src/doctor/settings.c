/* Checks the env file and the sources. No value is shown, since any may be a misplaced secret. */
#include "checks.h"

#include <string.h>

#include "getbased/base/options.h"
#include "getbased/base/os/file.h"
#include "getbased/base/settings/envfile.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/nearest.h"
#include "getbased/connect/catalog.h"
#include "getbased/mcp/page.h"
#include "getbased/mcp/policy.h"

static void
report_origin(
    struct findings *findings, const struct settings *settings, const struct source_setting *row)
{
	const char *values[SETTINGS_LAYERS];

	settings_layers(settings, row->name, values);
	if (values[0] != NULL && values[1] != NULL && strcmp(values[0], values[1]) != 0)
		findings_add(findings, row->secret ? FINDING_WARNING : FINDING_OK, "setting",
		    "%s comes from the environment; the env file has another value%s", row->name,
		    row->secret ? ", which clients use. Unset the one that is stale." : "");
	else if (values[0] != NULL)
		findings_add(
		    findings, FINDING_OK, "setting", "%s comes from the environment", row->name);
	else if (values[1] != NULL)
		findings_add(findings, FINDING_OK, "setting", "%s %s the env file", row->name,
		    settings_origin(settings, row->name) == SETTING_FROM_FILE ? "comes from"
		                                                              : "stands in");
}

static const char *
nearest_setting(const struct source *const *sources, struct span name)
{
	struct nearest nearest = {.typed = name};
	const struct source_setting *row;

	for (size_t i = 0; (row = catalog_at(sources, i)) != NULL; i++) {
		if (name_matches(span_of(row->name), name, true))
			return row->name;
		nearest_consider(&nearest, row->name);
	}
	return nearest.word;
}

/* A misspelt restriction would otherwise restrict nothing, and nobody would know. */
static void
report_misspellings(
    struct findings *findings, const struct source *const *sources, struct span text)
{
	struct envfile_line line;

	for (size_t number = 1; envfile_next(&text, &line); number++) {
		const char *meant;

		if (line.kind == ENVFILE_BLANK || line.name.len == 0)
			continue;
		meant = nearest_setting(sources, line.name);
		if (meant != NULL &&
		    (line.kind == ENVFILE_MALFORMED ||
		        !name_matches(span_of(meant), line.name, true)))
			findings_add(findings, FINDING_WARNING, "env file",
			    "Line %zu has no effect here. If it is meant for this program, write "
			    "it as %s=value.",
			    number, meant);
	}
}

static void
report_file(struct findings *findings, const struct source *const *sources,
    const struct settings *settings, const char *path)
{
	struct buf raw = {0}, text = {0};
	struct file_info info;
	struct error err;

	if (settings_flag(settings, SETTING_NO_ENV_FILE)) {
		findings_add(
		    findings, FINDING_OK, "env file", "not read, as GETBASED_NO_ENV_FILE says");
	} else if (file_read(path, ENVFILE_MAX_BYTES, &raw, &info, &err) != 0) {
		findings_add(findings, FINDING_OK, "env file", "%s %s", path,
		    file_kind(path) == FILE_IS_PIPE ? "is a pipe" : "does not exist");
	} else {
		if (info.exposed)
			findings_add(findings, FINDING_WARNING, "env file",
			    "Other users can read or change %s (%s). %s", path, info.access,
			    file_privacy_advice);
		else
			findings_add(findings, FINDING_OK, "env file", "%s is private (%s)", path,
			    info.access);
		if (encoding_decode(&text, buf_span(&raw), path, &err) == 0)
			report_misspellings(findings, sources, buf_span(&text));
	}
}

static void
check_tool_names(struct findings *findings, const struct source *const *sources, const char *denied)
{
	for (struct span rest = span_of(denied), pattern; name_list_next(&rest, &pattern);)
		if (!sources_match_tool(sources, pattern))
			findings_add(findings, FINDING_WARNING, "scope",
			    "%.*s in GETBASED_DENY_TOOLS matches no tool. `getbased-mcp tools` "
			    "shows their names.",
			    SPAN_ARGS(showable_span(pattern)));
}

int
doctor_check_policy(
    struct findings *findings, const struct source *const *sources, const struct settings *settings)
{
	struct policy policy;
	struct error err;
	size_t page_bytes;

	if (page_load_size(&page_bytes, settings, &err) != 0 ||
	    policy_load(&policy, settings, &err) != 0)
		return findings_fail(findings, "settings", &err);
	for (size_t i = 0; i < SETTINGS_LAYERS; i++)
		check_tool_names(findings, sources, policy.tools.deny[i]);
	return 0;
}

static bool
verify(const struct source *source, const struct call *blank, struct findings *findings)
{
	struct call call = *blank;

	return source->verify(&call, findings) == 0;
}

/* The main job is the first source's, unless the user has set up only others. */
static bool
try_sources(
    struct findings *findings, const struct source *const *sources, const struct call *blank)
{
	const struct source *main_source = sources[0];
	const struct source *const *source;
	bool others_begun = false, others_work = true, works = false, main_job;

	for (source = sources + 1; *source != NULL; source++)
		others_begun |= source_is_begun(*source, blank->settings);
	if ((main_job = !others_begun || source_is_begun(main_source, blank->settings)))
		works = verify(main_source, blank, findings);
	for (source = sources + 1; *source != NULL; source++) {
		if (source_is_begun(*source, blank->settings))
			others_work &= verify(*source, blank, findings);
		else if ((*source)->always_listed)
			(void)verify(*source, blank, findings);
	}
	return main_job ? works : others_work;
}

bool
doctor_check_sources(
    struct findings *findings, const struct source *const *sources, const struct call *blank)
{
	const struct source_setting *row;
	struct buf path = {0};
	struct error err;

	if (settings_refresh(blank->settings, &err) != 0) {
		findings_fail(findings, "env file", &err);
		return false;
	}
	if (settings_file_path(&path, &err) == 0)
		report_file(findings, sources, blank->settings, path.data);
	for (size_t i = 0; (row = catalog_at(sources, i)) != NULL; i++)
		report_origin(findings, blank->settings, row);
	return doctor_check_policy(findings, sources, blank->settings) == 0 &&
	    try_sources(findings, sources, blank);
}
