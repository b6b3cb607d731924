/* What connect and doctor ask of this source. struct source and struct source_setting explain each.
 */
#ifndef GETBASED_SOURCES_GETBASED_SETUP_SETUP_H
#define GETBASED_SOURCES_GETBASED_SETUP_SETUP_H

#include "getbased/mcp/source.h"

int getbased_verify(struct call *call, struct findings *findings);

void resolve_section(struct call *call, const char *typed, bool offline, struct strings *names);
void resolve_profile(struct call *call, const char *typed, bool offline, struct strings *names);
const char *label_profile(const struct settings *settings, const char *id);

#endif
