#include "sample.h"

#include "walk.h"

#define SAMPLE_SIZE 20

struct trial {
	const struct ursalock_keys *keys;
	struct ursalock_sample *sample;
	size_t with_hmac, opened_with_hmac;
	struct error fault; /* of the last that did not open */
	struct error *err;
};

static int
try_document(struct ursalock_walk *walk, const struct ursalock_document *document, bool whole)
{
	struct trial *trial = walk->context;
	struct buf content = {0};
	bool has_hmac = document->hmac.len > 0, opened;

	if (!whole)
		return 0;
	opened = ursalock_document_open(&content, NULL, document, trial->keys, &trial->fault) == 0;
	buf_free(&content);
	if (!opened && trial->fault.kind != ERR_DECRYPTION)
		return fail(trial->err, trial->fault.kind, "%s", trial->fault.message);
	trial->sample->opened += opened;
	trial->with_hmac += has_hmac;
	trial->opened_with_hmac += opened && has_hmac;
	walk->done = ++trial->sample->tried == SAMPLE_SIZE;
	return 0;
}

int
ursalock_try_keys(
    struct ursalock *vault, const struct ursalock_keys *keys, struct ursalock_sample *sample)
{
	struct trial trial = {.keys = keys, .sample = sample, .err = &vault->call->error};
	struct ursalock_walk walk = {
	    .first_batch = SAMPLE_SIZE, .context = &trial, .visit = try_document};

	*sample = (struct ursalock_sample){0};
	if (ursalock_walk(vault, &walk) != 0)
		return -1;
	if ((sample->tried > 0 && sample->opened == 0) ||
	    (keys->has_hmac && trial.with_hmac > 0 && trial.opened_with_hmac == 0))
		return fail(trial.err, ERR_WRONG_KEY,
		    "A stored document was tried and did not open. %s", trial.fault.message);
	return 0;
}
