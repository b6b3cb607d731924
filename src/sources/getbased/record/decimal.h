/* Numbers kept as the text that the app wrote, and arithmetic that shows no binary noise. */
#ifndef GETBASED_SOURCES_GETBASED_RECORD_DECIMAL_H
#define GETBASED_SOURCES_GETBASED_RECORD_DECIMAL_H

#include <stdbool.h>

#include "getbased/base/buf.h"

/* Takes a finite number in JSON's notation, which is also JavaScript's, off rest. */
bool decimal_take(struct span *rest, struct span *number);

/* These two are for numbers from decimal_take. An empty span has the value 0. */
double decimal_value(struct span number);
int decimal_places(struct span number);

/* Rounds to that many decimal places: 4.8 - 5.1 to one place is -0.3. */
double decimal_round(double value, int places);

/* Adds a number of ours in JSON's notation, with no comma before it. */
void decimal_add(struct buf *out, double value);

#endif
