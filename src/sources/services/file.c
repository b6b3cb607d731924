#include "getbased/services/file.h"

#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/settings/envfile.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/utf8.h"

#define FILE_MAX_BYTES ((size_t)64 << 10)

/* Where the reading is, and where the service in hand began. */
struct place {
	size_t line, heading;
};

static bool
is_service_name(struct span name)
{
	for (size_t i = 0; i < name.len; i++)
		if (name.data[i] != to_lower(name.data[i]))
			return false;
	return span_is_word(name, "_-", SERVICE_NAME_MAX);
}

static int
finish_last(struct services *services, struct place *place, struct error *err)
{
	if (services->count == 0 || service_finish(&services->items[services->count - 1], err) == 0)
		return 0;
	place->line = place->heading;
	return -1;
}

static int
begin_service(struct services *services, struct span line, struct place *place, struct error *err)
{
	struct service *items;

	if (finish_last(services, place, err) != 0)
		return -1;
	if (!span_chop(&line, "]") || !is_service_name(line = utf8_trim(line)))
		return fail(err, ERR_SETTING,
		    "is not a name in brackets. A name is 1 to %d of a-z, 0-9, _ and -",
		    SERVICE_NAME_MAX);
	if (services_find(services, line) != NULL)
		return fail(
		    err, ERR_SETTING, "repeats the name of a service. Rename one of the two");
	if ((items = mem_extend(services->items, services->count, sizeof(*items))) == NULL)
		return fail_memory(err);
	services->items = items;
	items[services->count++].name = line;
	place->heading = place->line;
	return 0;
}

static int
take_line(struct services *services, struct span line, struct place *place, struct error *err)
{
	if (line.len == 0 || line.data[0] == '#')
		return 0;
	if (!utf8_valid(line))
		return fail(err, ERR_SETTING, "is in a legacy code page. Save the file as UTF-8");
	for (struct span rest = line; rest.len > 0;)
		if (utf8_is_control(utf8_next(&rest)))
			return fail(err, ERR_SETTING, "has a control character. Type it again");
	if (span_skip(&line, "["))
		return begin_service(services, line, place, err);
	if (services->count == 0)
		return fail(err, ERR_SETTING,
		    "stands before the first service. Begin one with its name, such as [tracker]");
	return service_take_line(&services->items[services->count - 1], line, err);
}

int
services_parse(struct services *services, struct span raw, const char *path, struct error *err)
{
	struct place place = {0};
	struct envfile_line line;
	struct error cause;
	int r = 0;

	if (encoding_decode(&services->text, raw, path, err) != 0)
		return -1;
	for (struct span rest = buf_span(&services->text); r == 0 && envfile_next(&rest, &line);) {
		place.line++;
		r = take_line(services, utf8_trim(line.text), &place, &cause);
	}
	if (r == 0 && finish_last(services, &place, &cause) == 0)
		return 0;
	if (cause.kind == ERR_MEMORY)
		return fail_memory(err);
	return fail(err, ERR_SETTING,
	    "Line %zu of %s %s. Until the user has corrected the file, no service is called and no "
	    "vault entry is shown.",
	    place.line, path, cause.message);
}

static int
add_path(struct buf *out, struct error *err)
{
	return path_xdg(out, "XDG_CONFIG_HOME", ".config", "getbased/services", err);
}

/* A link that leads nowhere counts, or the fields that its file hides would be shown. */
static bool
is_there(const char *path)
{
	struct buf target = {0};
	bool there = file_exists(path) || file_read_link(path, &target);

	buf_free(&target);
	return there;
}

bool
services_file_exists(void)
{
	struct buf path = {0};
	struct error err;
	bool exists = add_path(&path, &err) == 0 ? is_there(path.data) : err.kind == ERR_MEMORY;

	buf_free(&path);
	return exists;
}

static int
read_file(struct services *services, struct error *err)
{
	struct file_info info;
	struct buf raw = {0};
	int r;

	if (add_path(&services->path, err) != 0)
		return err->kind == ERR_MEMORY ? -1 : 0; /* with no home, there is no file */
	if (!is_there(services->path.data))
		return 0;
	if ((r = file_read(services->path.data, FILE_MAX_BYTES, &raw, &info, err)) == 0 &&
	    info.foreign)
		r = fail(err, ERR_FILE,
		    "Another user owns or can change %s (%s), and could so send your secrets "
		    "elsewhere. It is not used until it is yours alone. %s",
		    services->path.data, info.access, file_privacy_advice);
	if (r == 0)
		r = services_parse(services, buf_span(&raw), services->path.data, err);
	buf_free(&raw);
	return r;
}

int
services_load(struct services *services, const struct settings *settings, struct error *err)
{
	struct name_filter filter;
	size_t kept = 0;

	if (read_file(services, err) != 0)
		return -1;
	if (settings == NULL)
		return 0;
	if (name_filter_load(&filter, settings, SETTING_ALLOW_SERVICES, NULL, err) != 0)
		return -1;
	for (size_t i = 0; i < services->count; i++) {
		if (name_filter_permits(&filter, services->items[i].name))
			services->items[kept++] = services->items[i];
		else
			service_free(&services->items[i]);
	}
	services->count = kept;
	return 0;
}

void
services_free(struct services *services)
{
	for (size_t i = 0; i < services->count; i++)
		service_free(&services->items[i]);
	mem_free(services->items);
	buf_free(&services->path);
	buf_free(&services->text);
	*services = (struct services){0};
}

const struct service *
services_find(const struct services *services, struct span name)
{
	services_each (service, services)
		if (span_equal(service->name, name))
			return service;
	return NULL;
}
