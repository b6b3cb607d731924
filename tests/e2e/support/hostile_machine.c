/* Preloaded, this is a machine that starts no threads, or whose libcurl lacks some options. */
#define _GNU_SOURCE /* NOLINT: for RTLD_NEXT */
#include <dlfcn.h>
#include <errno.h>
#include <stdarg.h>

#ifndef FIRST_UNKNOWN
int pthread_create(void *thread, const void *attributes, void *(*start)(void *), void *context);

int
pthread_create(void *thread, const void *attributes, void *(*start)(void *), void *context)
{
	(void)thread;
	(void)attributes;
	(void)start;
	(void)context;
	return EPERM;
}
#else
#define CURLE_UNKNOWN_OPTION 48

int
curl_easy_setopt(void *easy, int option, ...)
{
	int (*real)(void *, int, ...) = dlsym(RTLD_NEXT, "curl_easy_setopt");
	va_list args;
	void *value;

	va_start(args, option);
	value = va_arg(args, void *);
	va_end(args);
	return option % 10000 >= FIRST_UNKNOWN ? CURLE_UNKNOWN_OPTION : real(easy, option, value);
}
#endif
