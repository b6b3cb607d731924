#include "library.h"

#include <curl/curl.h>
#include <pthread.h>
#include <stdbool.h>

#include "getbased/base/mem.h"

static pthread_once_t library_once = PTHREAD_ONCE_INIT;
static bool library_started;

/* With our allocator, the tokens and replies that libcurl copies are wiped too. */
static void
start_library(void)
{
	library_started = curl_global_init_mem(CURL_GLOBAL_DEFAULT, mem_alloc, mem_free,
	                      mem_realloc, mem_strdup, mem_calloc) == CURLE_OK;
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
