/* A proposed action, sealed for the app. The app drops a faulty one in silence, so we check it. */
#ifndef GETBASED_SOURCES_GETBASED_WIRE_PROPOSAL_H
#define GETBASED_SOURCES_GETBASED_WIRE_PROPOSAL_H

#include "getbased/base/json/read.h"
#include "getbased/protocol/envelope.h"

#define PROPOSAL_ACTION "sun.session.log"

struct proposal {
	const cJSON *arguments; /* checked */
	const char *profile;
	long minutes;              /* until it expires */
	char id[PROPOSAL_ID_SIZE]; /* set by sealing */
};

int proposal_check_arguments(const cJSON *arguments, struct error *err);

/* Writes the body of the request to an empty buffer. */
int proposal_seal(
    struct buf *out, struct proposal *proposal, const struct context_key *key, struct error *err);

#endif
