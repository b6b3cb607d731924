#ifndef GETBASED_TESTS_ROUND_TRIP_H
#define GETBASED_TESTS_ROUND_TRIP_H

#include "connect/clients/entry.h"
#include "fuzz.h"

/* The input is a line with the text of a command and of a variable, and then a config file. */
void check_round_trip(const struct entry_form *form, struct span input);

#endif
