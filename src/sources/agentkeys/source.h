/* AgentKeys: an owner's memory, for a device that the owner has paired and can revoke. */
#ifndef GETBASED_SOURCES_AGENTKEYS_SOURCE_H
#define GETBASED_SOURCES_AGENTKEYS_SOURCE_H

#include "getbased/sources.h"

#define AGENTKEYS_BROKER_URL "AGENTKEYS_BROKER_URL"
#define AGENTKEYS_WORKER_URL "AGENTKEYS_WORKER_MEMORY_URL"
#define AGENTKEYS_OPERATOR "AGENTKEYS_OPERATOR_OMNI"
#define AGENTKEYS_KEY_FILE "AGENTKEYS_DEVICE_KEY_FILE"
#define AGENTKEYS_NAMESPACES "AGENTKEYS_NAMESPACES"
#define AGENTKEYS_ALLOW_WRITE "AGENTKEYS_ALLOW_WRITE"

/* The source's check and its commands. In a build without the libraries, each says what is missing.
 */
extern const struct tool *const agentkeys_tools[];
int agentkeys_verify(struct call *call, struct findings *findings);
int agentkeys_pair(const struct invocation *invocation);
int agentkeys_hook(const struct invocation *invocation);

/* Ends `hook check` after any failure, in every way that clients heed. Returns the exit code. */
int agentkeys_hook_block(const char *reason);

/* From here on, running out of memory blocks too. */
void agentkeys_hook_block_on_exhaustion(void);

#endif
