/* The times of each service's recent calls, checked against its rates. */
#include "rate.h"

#include <pthread.h>
#include <string.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/clock.h"

#define LONGEST_WINDOW_MS 3600000

/* Kept by name, so that an edit of the file resets nothing. It lasts as long as the process. */
struct history {
	char name[SERVICE_NAME_MAX + 1];
	int64_t *times; /* oldest first */
	size_t count;
	struct history *next;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct history *histories;

static struct history *
history_of(struct span name)
{
	struct history *history = histories;

	while (history != NULL && !span_is(name, history->name))
		history = history->next;
	if (history == NULL) {
		history = mem_lasting(mem_calloc(1, sizeof(*history)));
		memcpy(history->name, name.data, name.len);
		history->next = histories;
		histories = history;
	}
	return history;
}

/* Drops the older half at once, so that each time is moved about once. */
static void
forget_old(struct history *history, int64_t now)
{
	size_t half = history->count / 2;

	if (half == 0 || now - history->times[half - 1] < LONGEST_WINDOW_MS)
		return;
	history->count -= half;
	memmove(history->times, history->times + half, history->count * sizeof(*history->times));
}

static int
count_call(
    struct history *history, const struct service *service, long *wait_seconds, struct error *err)
{
	int64_t now = clock_monotonic_ms(), longest_ms = 0;
	const struct service_rate *reached = NULL;

	forget_old(history, now);
	for (size_t i = 0; i < service->rate_count; i++) {
		const struct service_rate *rate = &service->rates[i];
		int64_t wait_ms;

		if (history->count < rate->calls)
			continue;
		wait_ms = history->times[history->count - rate->calls] +
		    rate->seconds * INT64_C(1000) - now;
		if (wait_ms > longest_ms) {
			longest_ms = wait_ms;
			reached = rate;
		}
	}
	if (reached != NULL) {
		*wait_seconds = (long)((longest_ms + 999) / 1000);
		return fail(err, ERR_REFUSED,
		    "The call was refused: the user limits the rate of %s to %zu %s. Wait %ld "
		    "seconds, then try again.",
		    history->name, reached->calls, reached->seconds == 60 ? "a minute" : "an hour",
		    *wait_seconds);
	}
	*mem_append(history->times, history->count) = now;
	mem_lasting(history->times);
	return 0;
}

int
rate_count_call(const struct service *service, long *wait_seconds, struct error *err)
{
	int r;

	pthread_mutex_lock(&lock);
	r = count_call(history_of(service->name), service, wait_seconds, err);
	pthread_mutex_unlock(&lock);
	return r;
}
