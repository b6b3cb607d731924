/* The services source's row, and its checks for `doctor`. */
#include "getbased/sources.h"

#include <string.h>

#include "getbased/base/options.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/services/request.h"
#include "tools.h"

/* Adds those of every service, even of one that this client may not see. */
static int
add_references(const char *keeper, struct buf *references, struct error *err)
{
	struct services services = {0};

	if (services_load(&services, NULL, err) != 0)
		return -1;

	services_each (service, &services)
		if (service->keeper != NULL && strcmp(service->keeper, keeper) == 0)
			buf_printf(references, "%.*s\n", SPAN_ARGS(service->reference));
	return 0;
}

static void
report_service(struct call *call, struct findings *findings, const struct service *service)
{
	struct buf secret = {0};

	/* A vault counts the entries that are read, so a secret in a vault is not fetched. */
	if (service->keeper == NULL && service_fetch_secret(call, service, &secret) != 0)
		findings_add(findings, FINDING_WARNING, "services", "%s", call->error.message);
	else
		findings_add(findings, FINDING_OK, "services",
		    "%.*s has %zu rule%s, and its secret in %s; it was not called",
		    SPAN_ARGS(service->name), service->rule_count,
		    service->rule_count == 1 ? "" : "s",
		    service->keeper != NULL ? service->keeper : "a setting");
}

static void
report_allowed(struct findings *findings, const struct services *services, const char *list)
{
	for (struct span rest = span_of(list), pattern; name_list_next(&rest, &pattern);) {
		bool matches = false;

		services_each (service, services)
			matches |= name_matches(pattern, service->name, false);
		if (!matches)
			findings_add(findings, FINDING_WARNING, "services",
			    "%.*s in " SETTING_ALLOW_SERVICES " matches no service of the file.",
			    SPAN_ARGS(showable_span(pattern)));
	}
}

static int
verify(struct call *call, struct findings *findings)
{
	struct services services = {0};
	struct name_filter filter;

	if (services_load(&services, NULL, &call->error) != 0 ||
	    name_filter_load(&filter, call->settings, SETTING_ALLOW_SERVICES, NULL, &call->error) !=
	        0)
		return findings_fail(findings, "services", &call->error);
	findings_add(findings, FINDING_OK, "services", "%s has %zu service%s",
	    buf_text(&services.path), services.count, services.count == 1 ? "" : "s");
	services_each (service, &services)
		report_service(call, findings, service);
	for (size_t i = 0; i < SETTINGS_LAYERS; i++)
		report_allowed(findings, &services, filter.allow[i]);
	return 0;
}

static const struct source_setting settings[] = {
    {.name = SECRET_SETTING_PREFIX "*", .secret = true},
    {.name = SETTING_ALLOW_SERVICES,
        .limit = LIMIT_ALLOW_LIST,
        .option = "allow-services",
        .noun = "services"},
    {0},
};

static const struct tool *const tools[] = {&service_get_tool, &service_send_tool, NULL};

const struct source services_source = {
    .name = "services",
    .settings = settings,
    .tools = tools,
    .has_file = services_file_exists,
    .add_references = add_references,
    .verify = verify,
};
