/* libcurl starts on first use, so that a run with no request does not pay for it. */
#ifndef GETBASED_BASE_NET_LIBRARY_H
#define GETBASED_BASE_NET_LIBRARY_H

#include "getbased/base/error.h"

int net_library_start(struct error *err);

#endif
