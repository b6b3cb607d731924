/* The settings that a command makes on its way to the server. Nothing is run to find them. */
#ifndef GETBASED_CONNECT_CLIENTS_SCRIPTS_H
#define GETBASED_CONNECT_CLIENTS_SCRIPTS_H

#include "getbased/base/buf.h"

/* Adds each NAME=value in the text, ended by a NUL. */
void script_add_settings(struct buf *settings, struct span text);

/* The same for each script or env file that the words, each ended by a NUL, name by a full path. */
void script_follow(struct buf *settings, struct span words);

#endif
