/* An owner's requests to any gateway, as the browser makes them. See secrets.h for the settings. */
#ifndef GETBASED_RELAY_OWNER_WRITER_H
#define GETBASED_RELAY_OWNER_WRITER_H

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/json/read.h"
#include "getbased/base/settings/settings.h"
#include "getbased/base/span.h"

/* Starts zeroed, and is filled after a failure too. It is unchecked, so none of it may be shown. */
struct gateway_reply {
	long status; /* 0 if none came */
	struct buf body;
	cJSON *json; /* or NULL */
};

/* Each fails unless the gateway agrees, and explains a refusal in our own words. */
int writer_push(const struct settings *settings, const char *profile, struct span plaintext,
    struct gateway_reply *answer, struct error *err);
int writer_revoke(const struct settings *settings, struct gateway_reply *answer, struct error *err);
int writer_fetch(const struct settings *settings, const char *profile, struct gateway_reply *answer,
    struct error *err);

#endif
