/* Input: the bytes of a services file. */
#include <string.h>

#include "fuzz.h"
#include "getbased/services/file.h"
#include "getbased/services/headers.h"
#include "sources/services/target.h"

static void
check_service(const struct service *service, const struct services *services)
{
	struct span headers = buf_span(&service->headers);
	const char *host = service->url.data + strlen("https://");

	require(span_is_word(service->name, "_-", SERVICE_NAME_MAX));
	require(services_find(services, service->name) == service);
	require(span_starts(buf_span(&service->url), "https://"));
	require(strpbrk(service->url.data, "?#\\ ") == NULL);
	require(host[strcspn(host, "/@")] != '@');
	require(service->keeper != NULL || span_starts(service->reference, SECRET_SETTING_PREFIX));
	require(lies_within(service->reference, buf_span(&services->text)));
	require(!contains(service->reference, SPAN("\n")));
	require(header_is_valid((struct header){service->inject_name, service->inject_word}));
	require(service->pin.len == 0 || span_starts(buf_span(&service->pin), "sha256//"));
	require(service->rule_count > 0 && service->rate_count > 0);
	for (size_t i = 0; i < service->rule_count; i++)
		require(service->rules[i].methods != 0 &&
		    target_path_fault(service->rules[i].prefix) == NULL);
	for (struct header header; headers_next(&headers, &header);) {
		require(header_is_valid(header) && !span_equal_nocase(header.name, SPAN("Host")));
		require(service->injection == INJECT_QUERY ||
		    !span_equal_nocase(header.name, service->inject_name));
	}
}

void
fuzz_one(struct span input)
{
	struct services services = {0};
	struct error err;

	if (services_parse(&services, input, "file", &err) == 0) {
		services_each (service, &services)
			check_service(service, &services);
	} else {
		/* A message shows nothing of a line, where a secret may have been pasted. */
		require(!contains(span_of(err.message), SPAN("pasted")));
	}
}
