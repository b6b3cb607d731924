#include "getbased/base/os/process.h"

#include <errno.h>
#include <sodium.h>
#include <string.h>

#include "getbased/base/json/read.h"
#include "native.h"

int
process_start(struct error *err)
{
	if (native_start() != 0 || sodium_init() < 0)
		return fail(err, ERR_INTERNAL,
		    "This process could not be made safe to hold a key (%s). Check the limits of "
		    "the sandbox or container that it runs in.",
		    strerror(errno));
	json_init();
	return 0;
}
