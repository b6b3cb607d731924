/* Counts requests in a hash table that never grows. */
#include "rate_limit.h"

#include <pthread.h>
#include <sodium.h>
#include <string.h>

#include "getbased/base/crypto.h"
#include "getbased/base/mem.h"

#define BUCKETS 2048
#define BUCKET_SIZE 8

struct counter {
	uint64_t client; /* a keyed hash, so nobody can choose addresses that share a bucket */
	int64_t since_ms;
	long requests;
};

struct rate_limit {
	long per_minute;
	uint8_t key[crypto_shorthash_KEYBYTES];
	pthread_mutex_t lock;
	struct counter buckets[BUCKETS][BUCKET_SIZE];
};

struct rate_limit *
rate_limit_new(long per_minute)
{
	struct rate_limit *limit = mem_lasting(mem_calloc(1, sizeof(*limit)));

	limit->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
	limit->per_minute = per_minute;
	random_fill(limit->key, sizeof(limit->key));
	return limit;
}

void
rate_limit_free(struct rate_limit *limit)
{
	if (limit != NULL)
		pthread_mutex_destroy(&limit->lock);
	mem_free(limit);
}

/* A full bucket forgets its quietest client, so a flood of addresses cannot free a loud one. */
static struct counter *
find_counter(struct counter bucket[static BUCKET_SIZE], uint64_t client, int64_t now_ms)
{
	struct counter *quietest = bucket;

	for (struct counter *counter = bucket; counter < bucket + BUCKET_SIZE; counter++) {
		if (now_ms < counter->since_ms || now_ms - counter->since_ms >= RATE_WINDOW_MS)
			counter->requests = 0;
		if (counter->requests > 0 && counter->client == client)
			return counter;
		if (counter->requests < quietest->requests)
			quietest = counter;
	}
	*quietest = (struct counter){.client = client, .since_ms = now_ms};
	return quietest;
}

bool
rate_limit_admits(struct rate_limit *limit, struct span client, int64_t now_ms)
{
	uint8_t hash[crypto_shorthash_BYTES];
	struct counter *counter;
	uint64_t id;
	bool admitted;

	if (limit->per_minute == 0)
		return true;
	crypto_shorthash(hash, (const uint8_t *)client.data, client.len, limit->key);
	memcpy(&id, hash, sizeof(id));
	pthread_mutex_lock(&limit->lock);
	counter = find_counter(limit->buckets[id % BUCKETS], id, now_ms);
	if ((admitted = counter->requests < limit->per_minute))
		counter->requests++;
	pthread_mutex_unlock(&limit->lock);
	return admitted;
}
