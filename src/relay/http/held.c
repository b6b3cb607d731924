/* A table of fixed size for the pushes that wait for their token to be pasted. */
#include "held.h"

#include <pthread.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/protocol/personal.h"

/* A free place has the empty hash. One whose push has expired has a hash but no context. */
struct place {
	char token_hash[HEX_HASH_SIZE];
	char profile[PROFILE_ID_MAX + 1];
	char key_id[KEY_ID_CHARS + 1];
	struct buf context;
	int64_t received_ms;
};

struct held {
	pthread_mutex_t lock;
	struct place places[HELD_MAX];
};

#define for_each_place(place, held) \
	for (struct place * (place) = (held)->places; (place) < (held)->places + HELD_MAX; \
	     (place)++)

static void
clear(struct place *place)
{
	buf_free(&place->context);
	*place = (struct place){0};
}

static bool
belongs_to(const struct place *place, const char *token_hash)
{
	return strcmp(place->token_hash, token_hash) == 0;
}

struct held *
held_new(void)
{
	struct held *held = mem_lasting(mem_calloc(1, sizeof(*held)));

	held->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
	return held;
}

void
held_free(struct held *held)
{
	if (held == NULL)
		return;
	for_each_place (place, held)
		clear(place);
	pthread_mutex_destroy(&held->lock);
	mem_free(held);
}

/* A free place has the time 0, and so counts as the oldest. */
static struct place *
choose_place(struct held *held, const struct pushed_context *push)
{
	struct place *oldest = held->places;

	for_each_place (place, held) {
		if (belongs_to(place, push->token_hash) &&
		    strcmp(place->profile, push->profile) == 0)
			return place;
		if (place->received_ms < oldest->received_ms)
			oldest = place;
	}
	return oldest;
}

void
held_add(struct held *held, const struct pushed_context *push)
{
	struct place *place;

	pthread_mutex_lock(&held->lock);
	clear(place = choose_place(held, push));
	memcpy(place->token_hash, push->token_hash, sizeof(place->token_hash));
	profile_id_copy(place->profile, span_of(push->profile));
	memcpy(place->key_id, push->key_id, sizeof(place->key_id));
	buf_add_span(&place->context, push->context);
	mem_lasting(place->context.data);
	place->received_ms = push->received_ms;
	pthread_mutex_unlock(&held->lock);
}

void
held_drop(struct held *held, const char *token_hash)
{
	pthread_mutex_lock(&held->lock);
	for_each_place (place, held)
		if (belongs_to(place, token_hash))
			clear(place);
	pthread_mutex_unlock(&held->lock);
}

void
held_expire(struct held *held, int64_t now_ms)
{
	pthread_mutex_lock(&held->lock);
	for_each_place (place, held)
		if (now_ms - place->received_ms >= HELD_MS ||
		    place->received_ms - now_ms >= HELD_MS)
			buf_free(&place->context);
	pthread_mutex_unlock(&held->lock);
}

bool
held_token(struct held *held, size_t place, char token_hash[static HEX_HASH_SIZE])
{
	pthread_mutex_lock(&held->lock);
	memcpy(token_hash, held->places[place].token_hash, HEX_HASH_SIZE);
	pthread_mutex_unlock(&held->lock);
	return token_hash[0] != '\0';
}

static struct place *
find_push(struct held *held, const char *token_hash)
{
	for_each_place (place, held)
		if (belongs_to(place, token_hash) && place->context.len > 0)
			return place;
	return NULL;
}

bool
held_has(struct held *held, const char *token_hash)
{
	bool found;

	pthread_mutex_lock(&held->lock);
	found = find_push(held, token_hash) != NULL;
	pthread_mutex_unlock(&held->lock);
	return found;
}

bool
held_take(struct held *held, const char *token_hash, struct pushed_context *push)
{
	struct buf context = {0};
	struct place *place;

	pthread_mutex_lock(&held->lock);
	if ((place = find_push(held, token_hash)) != NULL) {
		buf_add_buf(&context, &place->context);
		*push = (struct pushed_context){.token_hash = token_hash,
		    .profile = mem_strdup(place->profile),
		    .context = buf_span(&context),
		    .received_ms = place->received_ms};
		memcpy(push->key_id, place->key_id, sizeof(push->key_id));
		clear(place);
	}
	pthread_mutex_unlock(&held->lock);
	return place != NULL;
}

const char *
held_reason(struct held *held, const char *token_hash)
{
	bool own = false, other = false;

	pthread_mutex_lock(&held->lock);
	for_each_place (place, held) {
		own |= belongs_to(place, token_hash);
		other |= !belongs_to(place, "");
	}
	pthread_mutex_unlock(&held->lock);
	if (own)
		return PERSONAL_PUSH_EXPIRED;
	return other ? PERSONAL_OTHER_TOKEN : PERSONAL_NEVER_REACHED;
}
