/* Starts libcurl, with our allocator. */
#include "transfer.h"

#include <pthread.h>
#include <stdbool.h>

#include "getbased/base/mem.h"

static pthread_once_t library_once = PTHREAD_ONCE_INIT;
static bool library_started;

/* libcurl keeps connections from call to call, and frees blocks on threads of its own. */
static void *
lasting_alloc(size_t size)
{
	return mem_lasting(mem_alloc(size));
}

static void *
lasting_calloc(size_t count, size_t size)
{
	return mem_lasting(mem_calloc(count, size));
}

static void *
lasting_realloc(void *block, size_t size)
{
	return mem_lasting(mem_realloc(block, size));
}

static char *
lasting_strdup(const char *text)
{
	return mem_lasting(mem_strdup(text));
}

/* With our allocator, the tokens and replies that libcurl copies are wiped too. */
static void
start_library(void)
{
	library_started = curl_global_init_mem(CURL_GLOBAL_DEFAULT, lasting_alloc, mem_free,
	                      lasting_realloc, lasting_strdup, lasting_calloc) == CURLE_OK;
}

int
net_library_start(struct error *err)
{
	if (pthread_once(&library_once, start_library) != 0 || !library_started)
		return fail(err, ERR_INTERNAL,
		    "The libcurl library could not start. Restart this program; if that does not "
		    "help, reinstall libcurl.");
	return 0;
}
