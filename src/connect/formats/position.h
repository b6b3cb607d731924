/* Offsets within the lines of a text, whether they end in LF, CRLF or CR. */
#ifndef GETBASED_CONNECT_FORMATS_POSITION_H
#define GETBASED_CONNECT_FORMATS_POSITION_H

#include "getbased/base/span.h"

/* These return offsets in the line that holds the given one. A line ends at its CR or LF. */
size_t line_start(struct span text, size_t at);
size_t line_end(struct span text, size_t at);
size_t line_after(struct span text, size_t at);
size_t spaces_before(struct span text, size_t at);
size_t spaces_after(struct span text, size_t at);
struct span line_indent(struct span text, size_t at);
bool begins_line(struct span text, size_t at);

/* "\n", unless the text's first line ends otherwise. */
const char *line_ending(struct span text);

/* Steps back over the line end that stands just before an offset, if there is one. */
size_t before_break(struct span text, size_t at);

#endif
