/* HTTP on a free port of 127.0.0.1, with a thread for each connection. */
#ifndef GETBASED_RUN_SERVER_H
#define GETBASED_RUN_SERVER_H

#include "grants.h"

struct MHD_Daemon;

/* Sets grants->host. Returns NULL after a failure. */
struct MHD_Daemon *run_server_start(struct grants *grants, struct error *err);

/* Ends the requests that are under way. */
void run_server_stop(struct MHD_Daemon *server);

#endif
