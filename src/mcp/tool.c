#include "getbased/mcp/tool.h"

#include <string.h>

int
tool_param_index(const struct tool *tool, const char *name)
{
	for (int i = 0; tool->params[i] != NULL; i++)
		if (strcmp(tool->params[i]->name, name) == 0)
			return i;
	return -1;
}

const char *
param_type_name(enum param_type type)
{
	static const char *const names[] = {
	    [PARAM_STRING] = "string",
	    [PARAM_INTEGER] = "integer",
	    [PARAM_NUMBER] = "number",
	    [PARAM_OBJECT] = "object",
	};

	return names[type];
}
