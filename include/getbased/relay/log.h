/* Lines on stderr. Nothing that a request holds is ever passed here. */
#ifndef GETBASED_RELAY_LOG_H
#define GETBASED_RELAY_LOG_H

#include "getbased/base/error.h"

void log_line(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
