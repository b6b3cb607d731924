/* Guards against reading or writing for the default person when a call's arguments name another. */
#ifndef GETBASED_SOURCES_GETBASED_WIRE_INTENT_H
#define GETBASED_SOURCES_GETBASED_WIRE_INTENT_H

#include "relay_client.h"

/*
 * A word such as "nil" in the profile argument is dropped as a model's filler. Returns that word
 * if it is really the id or the name of a profile, and otherwise NULL.
 */
const char *intent_filler_profile(struct call *call, const struct key_ring *ring);

/* Fails if an argument that the tool does not have, such as "account", names another profile. */
int intent_check_arguments(struct call *call, const struct key_ring *ring, const char *opened_id);

#endif
