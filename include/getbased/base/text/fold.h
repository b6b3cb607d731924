/* Text made comparable: lower case, without accents, with look-alikes such as ₂ and 2 joined. */
#ifndef GETBASED_BASE_TEXT_FOLD_H
#define GETBASED_BASE_TEXT_FOLD_H

#include "getbased/base/buf.h"
#include "getbased/base/span.h"

/* Adds the runs of letters and digits, with one space between them: "Apo A-I" is "apo a i". */
void fold_words(struct buf *out, struct span text);

/* Adds a name with a space where a capital follows anything else: "loveLife" is "love Life". */
void split_camel_case(struct buf *out, struct span name);

/* Adds the letters and digits alone: "Apo A-I" is "apoai". */
void fold_compact(struct buf *out, struct span text);

#endif
