/* How `hook check` tells a client to stop: by JSON, by stderr and by its exit code. */
#include <stdlib.h>

#include "getbased/base/json/write.h"
#include "getbased/base/mem.h"
#include "getbased/base/print.h"
#include "source.h"

#define EXIT_BLOCK 2

int
agentkeys_hook_block(const char *reason)
{
	struct buf answer = {0};

	json_begin_object(&answer, NULL);
	json_put_string(&answer, "decision", "block");
	json_put_string(&answer, "reason", reason);
	buf_add_text(&answer, "}\n");
	/* If the client has stopped reading, the exit code still blocks. */
	(void)print_format(FD_ERR, "%s\n", reason);
	(void)fd_write_all(FD_OUT, buf_span(&answer));
	return EXIT_BLOCK;
}

static void
block_without_memory(void)
{
	(void)fd_write_all(FD_OUT,
	    SPAN("{\"decision\":\"block\",\"reason\":\"This computer ran out of memory.\"}\n"));
	_Exit(EXIT_BLOCK);
}

void
agentkeys_hook_block_on_exhaustion(void)
{
	mem_on_exhaustion(block_without_memory);
}
