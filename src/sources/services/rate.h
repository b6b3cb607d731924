/* How often this process has called each service. */
#ifndef GETBASED_SOURCES_SERVICES_RATE_H
#define GETBASED_SOURCES_SERVICES_RATE_H

#include "getbased/services/service.h"

/* Counts a call, or fails with the wait, which *wait_seconds gets too. Any thread may call it. */
int rate_count_call(const struct service *service, long *wait_seconds, struct error *err);

#endif
