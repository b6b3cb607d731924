/* Finds a tool or a prompt among the sources, and says which sources are set up. */
#include "getbased/mcp/source.h"

#include <string.h>

#include "getbased/base/settings/name_filter.h"

static bool
has_required(const struct source *source, const struct settings *settings, bool present)
{
	for (const struct source_setting *row = source->settings; row->name != NULL; row++)
		if (row->required && (settings_get(settings, row->name) != NULL) == present)
			return true;
	return false;
}

bool
source_is_listed(const struct source *source, const struct settings *settings)
{
	if (source->has_file != NULL)
		return source->has_file();
	return source->always_listed || !has_required(source, settings, false);
}

bool
source_is_begun(const struct source *source, const struct settings *settings)
{
	return source->has_file != NULL ? source->has_file() : has_required(source, settings, true);
}

static const struct tool *
find_in(const struct tool *const *tools, const char *name)
{
	for (; tools != NULL && *tools != NULL; tools++)
		if (strcmp((*tools)->name, name) == 0)
			return *tools;
	return NULL;
}

const struct tool *
sources_find_tool(const struct source *const *sources, struct settings *settings, const char *name)
{
	struct error unread;

	for (; *sources != NULL; sources++) {
		const struct tool *tool = find_in((*sources)->tools, name);

		/* If the settings cannot be read, the call is the place to say so. */
		if (tool != NULL &&
		    ((*sources)->always_listed || settings_refresh(settings, &unread) != 0 ||
		        source_is_listed(*sources, settings)))
			return tool;
	}
	return NULL;
}

bool
sources_match_tool(const struct source *const *sources, struct span pattern)
{
	for (; *sources != NULL; sources++)
		for (const struct tool *const *tool = (*sources)->tools; *tool != NULL; tool++)
			if (name_matches(pattern, span_of((*tool)->name), false))
				return true;
	return false;
}

const struct tool *
sources_find_prompt(const struct source *const *sources, const char *name)
{
	const struct tool *prompt = NULL;

	for (; prompt == NULL && *sources != NULL; sources++)
		prompt = find_in((*sources)->prompts, name);
	return prompt;
}
