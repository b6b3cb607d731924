/* Chooses the services of a run, and makes their placeholders and the command's variables. */
#include "grants.h"

#include <string.h>

#include "getbased/base/crypto.h"
#include "getbased/base/mem.h"
#include "getbased/base/options.h"
#include "getbased/base/settings/environment.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/base/text/base64.h"

static bool
sets(const struct service *service, struct span variable)
{
	return span_equal(service->url_variable, variable) ||
	    span_equal(service->token_variable, variable);
}

static int
grant(struct grants *grants, const struct service *service, struct error *err)
{
	uint8_t random[PLACEHOLDER_RANDOM_BYTES];
	struct grant *added;

	for (size_t i = 0; i < grants->count; i++) {
		const struct service *other = grants->items[i].service;

		if (other == service)
			return 0;
		if (sets(other, service->url_variable) || sets(other, service->token_variable))
			return fail(err, ERR_SETTING,
			    "%.*s and %.*s have a variable in common. Choose one with --service.",
			    SPAN_ARGS(other->name), SPAN_ARGS(service->name));
	}
	added = mem_append(grants->items, grants->count);
	added->service = service;
	random_fill(random, sizeof(random));
	memcpy(added->placeholder, PLACEHOLDER_PREFIX, sizeof(PLACEHOLDER_PREFIX));
	hex_encode(added->placeholder + sizeof(PLACEHOLDER_PREFIX) - 1, random, sizeof(random));
	return 0;
}

static int
grant_named(struct grants *grants, struct span names, struct error *err)
{
	for (struct span name; name_list_next(&names, &name);) {
		const struct service *service = services_find(&grants->services, name);

		if (service == NULL || service->url_variable.len == 0)
			return fail(err, ERR_NOT_CONFIGURED,
			    "There is no service %.*s with an \"env\" line. Check the name, %s "
			    "and " SETTING_ALLOW_SERVICES ".",
			    SPAN_ARGS(showable_span(name)), buf_text(&grants->services.path));
		if (grant(grants, service, err) != 0)
			return -1;
	}
	return 0;
}

static int
load_services(struct services *services, struct error *err)
{
	struct settings *settings = settings_new();
	int r = settings_refresh(settings, err);

	if (r == 0) {
		settings_warn_if_exposed(settings);
		r = services_load(services, settings, err);
	}
	settings_free(settings);
	return r;
}

int
grants_make(struct grants *grants, struct span names, struct error *err)
{
	if (load_services(&grants->services, err) != 0 || grant_named(grants, names, err) != 0)
		return -1;
	services_each (service, &grants->services)
		if (names.len == 0 && service->url_variable.len > 0 &&
		    grant(grants, service, err) != 0)
			return -1;
	if (grants->count == 0)
		return fail(err, ERR_NOT_CONFIGURED,
		    "There is no service to serve. In %s, give one a line such as \"env = "
		    "OPENAI_BASE_URL OPENAI_API_KEY\".",
		    buf_text(&grants->services.path));
	return 0;
}

const struct grant *
grants_find(const struct grants *grants, struct span name)
{
	for (size_t i = 0; i < grants->count; i++)
		if (span_equal(grants->items[i].service->name, name))
			return &grants->items[i];
	return NULL;
}

/* Programs differ in which spelling they read first, so an unset one takes the other's hosts. */
static void
add_no_proxy(struct buf *out, const char *name, const char *other_name)
{
	struct span hosts = span_of(environment_get(name));

	if (hosts.len == 0)
		hosts = span_of(environment_get(other_name));
	buf_printf(out, "%s=%.*s", name, SPAN_ARGS(hosts));
	if (!span_is(hosts, "*")) /* which means all only when it stands alone */
		buf_add_text(out, hosts.len > 0 ? ",127.0.0.1" : "127.0.0.1");
	buf_add_char(out, '\0');
}

void
grants_add_variables(struct buf *out, const struct grants *grants)
{
	for (size_t i = 0; i < grants->count; i++) {
		const struct service *service = grants->items[i].service;

		buf_printf(out, "%.*s=http://%s/%.*s", SPAN_ARGS(service->url_variable),
		    grants->host, SPAN_ARGS(service->name));
		buf_add_char(out, '\0');
		buf_printf(out, "%.*s=%s", SPAN_ARGS(service->token_variable),
		    grants->items[i].placeholder);
		buf_add_char(out, '\0');
	}
	add_no_proxy(out, "NO_PROXY", "no_proxy");
	add_no_proxy(out, "no_proxy", "NO_PROXY");
}
