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

bool services_file_exists(void);

/*
 * These fill a zeroed struct, which is to be freed after a failure too. No file is no services,
 * and one mistake fails the whole. With settings, only those that this client may see are kept.
 */
int services_load(struct services *services, const struct settings *settings, struct error *err);
int services_parse(struct services *services, struct span raw, const char *path, struct error *err);

void services_free(struct services *services);

/* Or NULL. */
const struct service *services_find(const struct services *services, struct span name);

#endif
