/* Writes the fields that the results of several methods share. */
#include "getbased/base/json/write.h"
#include "methods.h"

void
put_naming(struct buf *out, const char *name, const char *title, const char *description,
    enum revision revision)
{
	json_put_string(out, "name", name);
	if (title != NULL && revision >= REVISION_2025_06_18)
		json_put_string(out, "title", title);
	if (description != NULL)
		json_put_string(out, "description", description);
}

void
put_text_block(struct buf *out, const char *key, struct span text)
{
	json_begin_object(out, key);
	json_put_string(out, "type", "text");
	json_put_span(out, "text", text);
	json_end_object(out);
}
