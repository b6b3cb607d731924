/* The services file. It holds no secret, only the user writes it, and it is read at each call. */
#ifndef GETBASED_SERVICES_FILE_H
#define GETBASED_SERVICES_FILE_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/settings/settings.h"
#include "getbased/services/service.h"

#define SETTING_ALLOW_SERVICES "GETBASED_ALLOW_SERVICES"

struct services {
	struct buf path, text;
	struct service *items;
	size_t count;
};

#define services_each(service, services) \
	for (const struct service *(service) = (services)->items; \
	     (service) != NULL && (service) < (services)->items + (services)->count; (service)++)

/* Also true if that cannot be told, so that a call can say what stands in the way. */
bool services_file_exists(void);

/*
 * These fill a zeroed struct. With no file there are no services, and one mistake fails the whole
 * file. Given settings, services_load keeps only the services that this client may see.
 */
int services_load(struct services *services, const struct settings *settings, struct error *err);
int services_parse(struct services *services, struct span raw, const char *path, struct error *err);

/* Returns NULL if there is none of that name. */
const struct service *services_find(const struct services *services, struct span name);

#endif
