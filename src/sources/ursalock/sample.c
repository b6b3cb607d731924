/* Tries the keys on a few documents, since nothing else can show that they are right. */
#include "walk.h"

#define SAMPLE_SIZE 20

struct attempts {
	const struct ursalock_keys *keys;
	struct ursalock_sample *sample;
	size_t with_hmac, opened_with_hmac;
	struct error fault; /* of the last that did not open */
	struct error *err;
};

static int
try_document(struct ursalock_walk *walk, const struct ursalock_document *document, bool is_valid)
{
	struct attempts *attempts = walk->context;
	struct buf content = {0};
	bool has_hmac = document->hmac.len > 0, opened;

	if (!is_valid)
		return 0;
	opened =
	    ursalock_document_open(&content, NULL, document, attempts->keys, &attempts->fault) == 0;
	buf_free(&content);
	if (!opened && attempts->fault.kind != ERR_DECRYPTION)
		return fail(attempts->err, attempts->fault.kind, "%s", attempts->fault.message);
	attempts->sample->opened += opened;
	attempts->with_hmac += has_hmac;
	attempts->opened_with_hmac += opened && has_hmac;
	walk->done = ++attempts->sample->tried == SAMPLE_SIZE;
	return 0;
}

int
ursalock_try_keys(
    struct ursalock *vault, const struct ursalock_keys *keys, struct ursalock_sample *sample)
{
	struct attempts attempts = {.keys = keys, .sample = sample, .err = &vault->call->error};
	struct ursalock_walk walk = {
	    .first_batch = SAMPLE_SIZE, .context = &attempts, .visit = try_document};

	*sample = (struct ursalock_sample){0};
	if (ursalock_walk(vault, &walk) != 0)
		return -1;
	if ((sample->tried > 0 && sample->opened == 0) ||
	    (keys->has_hmac && attempts.with_hmac > 0 && attempts.opened_with_hmac == 0))
		return fail(attempts.err, ERR_WRONG_KEY,
		    "A stored document was tried and did not open. %s", attempts.fault.message);
	return 0;
}
