/* An owner's requests to any gateway, as the browser makes them. See secrets.h for the settings. */
#ifndef GETBASED_RELAY_OWNER_WRITER_H
#define GETBASED_RELAY_OWNER_WRITER_H

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/json/read.h"
#include "getbased/base/settings/settings.h"
#include "getbased/base/span.h"

/* Starts zeroed, and is freed after a failure too. Nothing in it is checked or to be shown. */
struct answer {
	long status; /* 0 if none came */
	struct buf body;
	cJSON *json; /* or NULL */
};

/* Each fails unless the gateway agrees, and explains a refusal in our own words. */
int writer_push(const struct settings *settings, const char *profile, struct span plaintext,
    struct answer *answer, struct error *err);
int writer_revoke(const struct settings *settings, struct answer *answer, struct error *err);
int writer_fetch(
    const struct settings *settings, const char *profile, struct answer *answer, struct error *err);

void answer_free(struct answer *answer);

#endif
