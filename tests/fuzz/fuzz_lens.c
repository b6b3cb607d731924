/* Input: the Lens server's replies. run_tool holds the invariants. */
#include "fuzz.h"

void
fuzz_one(struct span input)
{
	static const char *const calls[][2] = {
	    {"knowledge_search", "{\"query\":\"iron\"}"},
	    {"knowledge_list_libraries", "{}"},
	    {"knowledge_activate_library", "{\"library_id\":\"papers\"}"},
	    {"knowledge_stats", "{}"},
	};
	struct buf answers = {0};

	serve_replies(input);
	for (size_t i = 0; i < COUNT_OF(calls); i++)
		(void)add_answer(&answers, calls[i][0], calls[i][1]);
	buf_free(&answers);
}
