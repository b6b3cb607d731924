/* One call's access to a vault: its settings, its keys, and exchanges with the server. */
#ifndef GETBASED_SOURCES_URSALOCK_CLIENT_H
#define GETBASED_SOURCES_URSALOCK_CLIENT_H

#include <stdbool.h>

#include "document.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/mcp/call.h"

#define URSALOCK_URL "URSALOCK_URL"
#define URSALOCK_API_KEY "URSALOCK_API_KEY"
#define URSALOCK_VAULT_UID "URSALOCK_VAULT_UID"
#define URSALOCK_ENCRYPTION_KEY "URSALOCK_ENCRYPTION_KEY"
#define URSALOCK_HMAC_KEY "URSALOCK_HMAC_KEY"
#define URSALOCK_REQUIRE_HMAC "URSALOCK_REQUIRE_HMAC"
#define URSALOCK_COLLECTIONS "URSALOCK_COLLECTIONS"
#define URSALOCK_ALLOW_WRITE "URSALOCK_ALLOW_WRITE"

struct ursalock {
	struct call *call;
	struct buf vault_url;
	const char *api_key;
	struct ursalock_keys keys;
	struct name_filter collections;
	cJSON *reply; /* of the last exchange; documents borrow from it */
	size_t reply_bytes;
	bool too_large; /* the last exchange failed for the size of its reply */
};

/* Reads the settings, and uses no network. ursalock_close wipes the keys, after a failure too. */
int ursalock_open(struct ursalock *vault, struct call *call);
void ursalock_close(struct ursalock *vault);

/* Opens the vault, runs the job and closes it. */
int ursalock_run(struct call *call, int (*job)(struct ursalock *vault));

/* Fails unless the name is well formed and the user's settings share that collection. */
int ursalock_permit(const struct ursalock *vault, const char *collection);

/*
 * Sends one request below the vault's address, and sets vault->reply. The method is NULL for GET.
 * After a 429, nothing in this process is sent until the wait is over. A write is sent only once.
 */
int ursalock_exchange(struct ursalock *vault, const char *method, struct span body,
    const char *path_format, ...) PRINTF_LIKE(4, 5);

/* With an unscoped API key, a vault that does not exist lists as empty. This tells them apart. */
int ursalock_check_vault(struct ursalock *vault);

/* Gets a document that is not deleted, from a shared collection. The server checks neither. */
int ursalock_fetch(struct ursalock *vault, const char *uid, struct ursalock_document *document);

#endif
