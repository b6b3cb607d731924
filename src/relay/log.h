/* Lines on stderr. Nothing that a request holds is ever passed here. */
#ifndef GETBASED_RELAY_LOG_H
#define GETBASED_RELAY_LOG_H

#include "getbased/base/print.h"

/* One write, so that two threads' lines never mix. A lost line must not stop the server. */
#define log_line(format, ...) \
	((void)print_format(FD_ERR, "getbased-relay: " format "\n", __VA_ARGS__))

#endif
