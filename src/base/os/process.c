/* The part of a program's start that is the same on every system. */
#include "getbased/base/os/process.h"

#include <cJSON.h>
#include <errno.h>
#include <sodium.h>
#include <string.h>

#include "getbased/base/crypto.h"
#include "getbased/base/mem.h"
#include "native.h"

int
process_start(struct error *err)
{
	if (native_start() != 0 || sodium_init() < 0)
		return fail(err, ERR_INTERNAL,
		    "This process could not be made safe to hold a key (%s). Check the limits of "
		    "the sandbox or container that it runs in.",
		    strerror(errno));
	cJSON_InitHooks(&(cJSON_Hooks){mem_alloc, mem_free});
	crypto_use_wiping_allocator();
	return 0;
}
