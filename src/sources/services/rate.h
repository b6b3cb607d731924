/* Holds this process to each service's rate. */
#ifndef GETBASED_SOURCES_SERVICES_RATE_H
#define GETBASED_SOURCES_SERVICES_RATE_H

#include "getbased/services/service.h"

/* Counts a call, or fails and sets *wait_seconds. Any thread may call this. */
int rate_count_call(const struct service *service, long *wait_seconds, struct error *err);

#endif
