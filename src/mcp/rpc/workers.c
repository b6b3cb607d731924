/* A small pool of threads for the requests that use the network. */
#include "workers.h"

#include <pthread.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/clock.h"
#include "methods.h"
#include "output.h"

/* The defaults of musl and macOS are too small for TLS and a deep JSON tree. */
#define STACK_BYTES ((size_t)2 << 20)

struct worker {
	struct workers *pool;
	pthread_t thread;
	pthread_cond_t woken;
	struct runner runner;
	struct request *request; /* being served, or about to be */
};

struct workers {
	pthread_mutex_t lock;
	pthread_cond_t progress; /* a request has been served */
	struct worker all[WORKERS_MAX];
	size_t started;
	struct worker *idle[WORKERS_MAX]; /* a stack */
	size_t idle_count;
	struct request *first, *last; /* the queue, empty while any worker is idle */
	size_t waiting, waiting_bytes;
	bool closing;
};

struct workers *
workers_new(void)
{
	struct workers *pool = mem_alloc(sizeof(*pool));

	*pool = (struct workers){
	    .lock = PTHREAD_MUTEX_INITIALIZER, .progress = PTHREAD_COND_INITIALIZER};
	return pool;
}

static void
enqueue(struct workers *pool, struct request *request)
{
	if (pool->first == NULL)
		pool->first = request;
	else
		pool->last->next = request;
	pool->last = request;
	pool->waiting++;
	pool->waiting_bytes += request->size;
}

static struct request *
dequeue(struct workers *pool)
{
	struct request *request = pool->first;

	if (request == NULL)
		return NULL;
	pool->first = request->next;
	pool->waiting--;
	pool->waiting_bytes -= request->size;
	return request;
}

/* Returns NULL when the pool is closing. */
static struct request *
await_request(struct worker *worker)
{
	struct workers *pool = worker->pool;
	struct request *request;

	pthread_mutex_lock(&pool->lock);
	while ((request = worker->request) == NULL && !pool->closing)
		pthread_cond_wait(&worker->woken, &pool->lock);
	pthread_mutex_unlock(&pool->lock);
	return request;
}

static void *
work(void *context)
{
	struct worker *worker = context;
	struct workers *pool = worker->pool;
	struct request *request;

	while ((request = await_request(worker)) != NULL) {
		mem_enter(&request->memory);
		if (!atomic_load(&request->cancelled))
			method_serve(request, &worker->runner);

		/* Idle before the reply is out, or the next call would go to a cold worker. */
		pthread_mutex_lock(&pool->lock);
		if ((worker->request = dequeue(pool)) == NULL)
			pool->idle[pool->idle_count++] = worker;
		pthread_cond_signal(&pool->progress);
		pthread_mutex_unlock(&pool->lock);

		output_finish(request);
		mem_wipe_thread();
	}
	return NULL;
}

static bool
start_thread(struct worker *worker)
{
	pthread_attr_t attributes;
	bool started;

	if (pthread_attr_init(&attributes) != 0)
		return false;
	started = pthread_attr_setstacksize(&attributes, STACK_BYTES) == 0 &&
	    pthread_create(&worker->thread, &attributes, work, worker) == 0;
	pthread_attr_destroy(&attributes);
	return started;
}

/* Returns an idle worker, or else a new one, or else NULL. */
static struct worker *
find_worker(struct workers *pool)
{
	struct worker *worker;

	if (pool->idle_count > 0)
		return pool->idle[--pool->idle_count];
	if (pool->started == WORKERS_MAX)
		return NULL;
	worker = &pool->all[pool->started];
	*worker = (struct worker){
	    .pool = pool, .woken = PTHREAD_COND_INITIALIZER, .runner = runner_open()};
	if (start_thread(worker))
		return &pool->all[pool->started++];
	runner_close(&worker->runner);
	return NULL;
}

bool
workers_submit(struct workers *pool, struct request *request)
{
	struct worker *worker;

	pthread_mutex_lock(&pool->lock);
	while (pool->waiting >= WORKERS_MAX_WAITING ||
	    pool->waiting_bytes >= WORKERS_MAX_WAITING_BYTES)
		pthread_cond_wait(&pool->progress, &pool->lock);
	if ((worker = find_worker(pool)) != NULL)
		worker->request = request;
	else if (pool->started > 0)
		enqueue(pool, request);
	pthread_mutex_unlock(&pool->lock);

	if (worker != NULL)
		pthread_cond_signal(&worker->woken);
	return pool->started > 0;
}

bool
workers_busy(struct workers *pool, int wait_ms)
{
	int64_t until_ms = clock_unix_ms() + wait_ms;
	struct timespec until = {
	    .tv_sec = (time_t)(until_ms / 1000), .tv_nsec = (long)(until_ms % 1000) * 1000000};
	bool busy;

	pthread_mutex_lock(&pool->lock);
	if (wait_ms > 0 && pool->idle_count < pool->started)
		pthread_cond_timedwait(&pool->progress, &pool->lock, &until);
	busy = pool->idle_count < pool->started;
	pthread_mutex_unlock(&pool->lock);
	return busy;
}

static void
cancel_if_named(struct request *request, const struct request *notice, struct span notice_text)
{
	if (request != NULL && request_is_named_by(request, notice, notice_text))
		atomic_store(&request->cancelled, true);
}

void
workers_cancel(struct workers *pool, const struct request *notice, struct span notice_text)
{
	pthread_mutex_lock(&pool->lock);
	for (size_t i = 0; i < pool->started; i++)
		cancel_if_named(pool->all[i].request, notice, notice_text);
	for (struct request *request = pool->first; request != NULL; request = request->next)
		cancel_if_named(request, notice, notice_text);
	pthread_mutex_unlock(&pool->lock);
}

void
workers_free(struct workers *pool)
{
	pthread_mutex_lock(&pool->lock);
	pool->closing = true;
	pthread_mutex_unlock(&pool->lock);
	for (struct worker *worker = pool->all; worker < pool->all + pool->started; worker++) {
		pthread_cond_signal(&worker->woken);
		pthread_join(worker->thread, NULL);
		pthread_cond_destroy(&worker->woken);
		runner_close(&worker->runner);
	}
	pthread_cond_destroy(&pool->progress);
	pthread_mutex_destroy(&pool->lock);
	mem_free(pool);
}
