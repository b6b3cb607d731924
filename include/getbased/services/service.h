/* One service of the user's file. Its spans point into the file's text. */
#ifndef GETBASED_SERVICES_SERVICE_H
#define GETBASED_SERVICES_SERVICE_H

#include <stdbool.h>
#include <stddef.h>

#include "getbased/base/buf.h"
#include "getbased/base/error.h"
#include "getbased/base/span.h"

#define SERVICE_NAME_MAX 32
#define SERVICE_MAX_RATES 8
#define SECRET_SETTING_PREFIX "GETBASED_SECRET_"

/* GET, then those that write, then NULL. A set of methods has a bit for each index. */
extern const char *const service_methods[];
#define METHOD_GET 0

enum injection {
	INJECT_HEADER, /* inject_word is a prefix, or empty */
	INJECT_BASIC,  /* inject_word is the user */
	INJECT_QUERY,
};

struct service_rule {
	unsigned methods;
	struct span prefix;
};

struct service_rate {
	size_t calls;
	int seconds;
};

struct service {
	struct span name, about;
	struct buf url;        /* without a final slash */
	const char *keeper;    /* the source that keeps the secret; NULL for a setting */
	struct span reference; /* the setting's name, or what the keeper finds the secret by */
	enum injection injection;
	struct span inject_name, inject_word;
	struct service_rule *rules;
	size_t rule_count;
	struct buf headers; /* as in headers.h */
	struct service_rate rates[SERVICE_MAX_RATES];
	size_t rate_count;
	struct buf pin;
	struct span url_variable, token_variable;
	unsigned keys_seen;
};

/* Returns the method's index in service_methods, or -1. */
int service_method_index(struct span method);

/* These fail with what is wrong, as the end of a sentence that begins "Line 7 ". */
int service_take_line(struct service *service, struct span line, struct error *err);
int service_finish(struct service *service, struct error *err);

/* Whether a space stands between a header's prefix and the secret: not after "Token token=". */
bool service_prefix_needs_space(const struct service *service);

/* Adds the rules on one line: "GET /issues; POST,PATCH /issues/drafts". */
void service_add_rules(struct buf *out, const struct service *service);

#endif
