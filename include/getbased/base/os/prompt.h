/* Asking for a secret on the terminal, which does not show what is typed. */
#ifndef GETBASED_BASE_OS_PROMPT_H
#define GETBASED_BASE_OS_PROMPT_H

#include <stdbool.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

/* Whether stdin is a terminal. */
bool prompt_possible(void);

/* Turns echo off until prompt_end or a fatal signal, so that no part of a paste shows between. */
int prompt_begin(struct error *err);
void prompt_end(void);

/*
 * Prints the question on stderr and adds a line to the answer; then more lines, up to an empty
 * one, for as long as is_unfinished says so. That may be NULL.
 */
int prompt_ask(struct buf *answer, const char *question, bool (*is_unfinished)(struct span text),
    struct error *err);

#endif
