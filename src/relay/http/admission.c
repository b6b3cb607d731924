/* The personal relay's rules: a loopback Host, and a token that the user has pasted. */
#include "admission.h"

#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/protocol/personal.h"

bool
admission_allows_host(struct span host)
{
	static const char *const names[] = {"127.0.0.1", "localhost", "[::1]"};
	long long port;

	for (size_t i = 0; i < COUNT_OF(names); i++) {
		struct span rest = span_from(host, strlen(names[i]));

		if (span_starts_nocase(host, span_of(names[i])))
			return rest.len == 0 ||
			    (span_skip(&rest, ":") && span_to_integer(rest, &port));
	}
	return false;
}

void
admission_owner(char owner[static OWNER_ID_SIZE], const char *token_hash)
{
	memcpy(owner, token_hash, OWNER_ID_SIZE - 1);
	owner[OWNER_ID_SIZE - 1] = '\0';
}

/* The pushes are taken inside the transaction, so that a newer push is always stored after them. */
static int
store_held_pushes(const struct api *api, const char *token_hash, struct error *err)
{
	struct db *db = store_write(api->store);
	char owner[OWNER_ID_SIZE];
	struct pushed_context push;

	admission_owner(owner, token_hash);
	while (held_take(api->held, token_hash, &push))
		owner_store_push(db, owner, &push);
	return store_end(api->store, db, err);
}

int
admission_check(
    const struct api *api, const char *token_hash, int64_t now_ms, bool *pasted, struct error *err)
{
	held_expire(api->held, now_ms);
	*pasted = personal_has_token(api->config->data_folder.data, token_hash);
	return *pasted && held_has(api->held, token_hash) ? store_held_pushes(api, token_hash, err)
	                                                  : 0;
}

static int
delete_forgotten(const struct api *api, struct error *err)
{
	struct db *db = store_write(api->store);
	struct buf hashes = {0};
	char owner[OWNER_ID_SIZE];
	struct span hash;

	db_query(db, "SELECT hash FROM tokens", NULL);
	while (db_next(db)) {
		buf_add_span(&hashes, db_column_text(db, 0));
		buf_add_char(&hashes, '\0');
	}
	for (struct span rest = buf_span(&hashes); span_next(&rest, '\0', &hash);)
		if (!personal_has_token(api->config->data_folder.data, hash.data) &&
		    owner_of_token(db, hash.data, owner))
			(void)owner_delete(db, owner);
	return store_end(api->store, db, err);
}

int
admission_sweep(const struct api *api, int64_t now_ms, struct error *err)
{
	char hash[HEX_HASH_SIZE];
	bool pasted;

	for (size_t place = 0; place < HELD_MAX; place++)
		if (held_token(api->held, place, hash) &&
		    admission_check(api, hash, now_ms, &pasted, err) != 0)
			return -1;
	return delete_forgotten(api, err);
}
