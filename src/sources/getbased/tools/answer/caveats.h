/* What an answer about lab results says besides them. Each caveat is given only if it applies. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_ANSWER_CAVEATS_H
#define GETBASED_SOURCES_GETBASED_TOOLS_ANSWER_CAVEATS_H

#include "getbased/mcp/answer.h"
#include "sources/getbased/query/selection.h"

#define OUR_COMPARISON_NOTE "\"Above range\" and \"below range\" are our own comparison.\n"
#define THERAPIES_MISSING_NOTE \
	"Some supplements or medication may be missing here: read the section \"supplements\", " \
	"and ask " \
	"the user.\n"

/*
 * Accounts for what the selection leaves out: terms that found nothing, omitted markers, those
 * with no range, and flagged ones elsewhere. The reason is for OMITTED_UNCOMPARED, or NULL.
 */
void caveats_add_omissions(
    struct answer *answer, const struct selection *selection, const char *reason);

/* Explains unknown dates and units and, if the answer shows ranges, which of two decided. */
void caveats_add_values(
    struct answer *answer, const struct selection *selection, bool shows_ranges);

/* Adds the app's notes that bear on a status, and if wanted the one that the last draw is old. */
void caveats_add_app_notes(struct answer *answer, const struct record *record, bool with_age);

/*
 * For lab lines that are served as written: the key to their letters, and the newer samples that a
 * line does not show.
 */
void caveats_add_for_lines(
    struct answer *answer, const struct record *record, const struct ranking *lines);

/* Says how many flagged markers lie outside "this topic" or the like, if any do. */
void caveats_add_flagged_outside(struct answer *answer, size_t count, const char *what);

/* Warns that a result may not be the newest, if same-day samples are withheld from the client. */
void caveats_add_withheld_samples(struct answer *answer, const struct selection *selection);

/* Adds "Lead (48 µg/dl)": the newest value, in the selection's units, and its date if it is old. */
void caveats_add_name_and_value(
    struct buf *out, const struct selection *selection, const struct marker *marker);

#endif
