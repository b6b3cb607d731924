/* Finds and reads the services file, and names the line of a mistake. */
#include "getbased/services/file.h"

#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/settings/envfile.h"
#include "getbased/base/settings/name_filter.h"
#include "getbased/base/text/encoding.h"
#include "getbased/base/text/utf8.h"

#define FILE_MAX_BYTES ((size_t)64 << 10)

/* The numbers of the current line, and of the line that began the current service. */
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
	if (finish_last(services, place, err) != 0)
		return -1;
	if (!span_chop(&line, "]") || !is_service_name(line = utf8_trim(line)))
		return fail(err, ERR_SETTING,
		    "is not a name in brackets. A name is 1 to %d of a-z, 0-9, _ and -",
		    SERVICE_NAME_MAX);
	if (services_find(services, line) != NULL)
		return fail(
		    err, ERR_SETTING, "repeats the name of a service. Rename one of the two");
	mem_append(services->items, services->count)->name = line;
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

/*
 * Whether the file is known not to exist. A link that leads nowhere, or a folder that cannot be
 * searched, may hide a file that withholds fields of the vault.
 */
static bool
is_absent(const char *path)
{
	struct buf target = {0};
	struct error err;
	int fd = file_open(path, &err);

	if (fd >= 0)
		fd_close(fd);
	return fd < 0 && err.kind == ERR_NOT_FOUND && !file_read_link(path, &target);
}

bool
services_file_exists(void)
{
	struct buf path = {0};
	struct error err;

	return add_path(&path, &err) == 0 && !is_absent(path.data);
}

static int
read_file(struct services *services, struct error *err)
{
	struct file_info info;
	struct buf raw = {0};

	/* With no home folder, there is no file. */
	if (add_path(&services->path, err) != 0 || is_absent(services->path.data))
		return 0;
	if (file_read(services->path.data, FILE_MAX_BYTES, &raw, &info, err) != 0)
		return -1;
	if (info.foreign)
		return fail(err, ERR_FILE,
		    "Another user owns or can change %s (%s), and could so send your secrets "
		    "elsewhere. It is not used until it is yours alone. %s",
		    services->path.data, info.access, file_privacy_advice);
	return services_parse(services, buf_span(&raw), services->path.data, err);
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
	for (size_t i = 0; i < services->count; i++)
		if (name_filter_permits(&filter, services->items[i].name))
			services->items[kept++] = services->items[i];
	services->count = kept;
	return 0;
}

const struct service *
services_find(const struct services *services, struct span name)
{
	services_each (service, services)
		if (span_equal(service->name, name))
			return service;
	return NULL;
}
