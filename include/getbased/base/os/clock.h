/* The wall clock, the monotonic clock, and sleeping. */
#ifndef GETBASED_BASE_OS_CLOCK_H
#define GETBASED_BASE_OS_CLOCK_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

int64_t clock_unix_ms(void);
int64_t clock_monotonic_ms(void);

/* A signal may cut it short. */
void clock_sleep_ms(int ms);

/* A moment in the user's time zone. */
bool clock_local_time(time_t when, struct tm *parts);

#endif
