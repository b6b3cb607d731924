/* Stands for the rest of this folder in a build without its libraries. */
#include "getbased/base/os/process.h"
#include "getbased/base/print.h"
#include "source.h"

static const struct error absent = {ERR_NOT_CONFIGURED,
    "This getbased-mcp was built without AgentKeys. Use a release, or install libsecp256k1 (and "
    "Nettle, if OpenSSL is older than 3.2) and build it again."};

const struct tool *const agentkeys_tools[] = {NULL};

int
agentkeys_verify(struct call *call, struct findings *findings)
{
	call->error = absent;
	return findings_fail(findings, "agentkeys", &absent);
}

int
agentkeys_pair(const struct invocation *invocation)
{
	(void)invocation;
	return print_failure(&absent);
}

/* A check that cannot be made must block. The other hooks never stand in the way. */
int
agentkeys_hook(const struct invocation *invocation)
{
	if (span_is(span_of(invocation->operands[0]), "check"))
		return agentkeys_hook_block(absent.message);
	print_warning("%s", absent.message);
	(void)print_span(FD_OUT, SPAN("{}\n"));
	return EXIT_DONE;
}
