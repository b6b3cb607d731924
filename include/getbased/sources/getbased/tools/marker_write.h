/* The parts that the answers about markers share, as text and as JSON. */
#ifndef GETBASED_SOURCES_GETBASED_TOOLS_MARKER_WRITE_H
#define GETBASED_SOURCES_GETBASED_TOOLS_MARKER_WRITE_H

#include "getbased/sources/getbased/query/ranking.h"
#include "getbased/sources/getbased/record/marker.h"
#include "getbased/sources/getbased/tools/pager.h"

/* clang-format off */
#define SCHEMA_RANGE SCHEMA_OBJECT( \
	"\"label\":" SCHEMA_STRING ",\"low\":" SCHEMA_NUMBER ",\"high\":" SCHEMA_NUMBER)
#define SCHEMA_MEASUREMENT SCHEMA_OBJECT( \
	"\"date\":" SCHEMA_STRING ",\"value\":" SCHEMA_NUMBER ",\"status\":" SCHEMA_STRING \
	",\"range\":" SCHEMA_RANGE)
#define SCHEMA_MARKER_MEMBERS \
	"\"name\":" SCHEMA_STRING ",\"section\":" SCHEMA_STRING ",\"unit\":" SCHEMA_STRING
/* clang-format on */

/* As measurement_next, with its category's date for one that has none. */
bool measurement_next_dated(
    struct span *rest, const struct block *block, struct measurement *measurement);

/* "Ferritin [iron]: ", and an open object with the name, section and unit. */
void write_marker_start(
    struct pager_entry *entry, const struct block *block, const struct marker *marker);

/* "2026-03-16: 520 [normal, Luteal, ref 180–780]", and an object under the key. */
void write_measurement(
    struct pager_entry *entry, const char *key, const struct measurement *measurement);

/* ", ref 30–150" and the member "range"; nothing if there is no range. */
void write_range(struct pager_entry *entry, const struct range *range);

/* The text alone, without the comma. */
void range_add_text(struct buf *out, const struct range *range);

/* " µg/l", if there is a unit. */
void unit_add_text(struct buf *out, const struct marker *marker);

/* Adds the app's notes on ranges and on old results that bear on those lines, one a line. */
void lab_notes_add(struct buf *out, const struct context *context, const struct ranking *shown);

#endif
