#include "fuzz.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

#include "getbased/base/os/process.h"

extern char **environ;

static char home[] = "/tmp/getbased-fuzz-XXXXXX";
static struct span current_input;

void
broken(const char *condition, const char *file, int line)
{
	(void)fprintf(stderr, "%s:%d: this does not hold: %s\n", file, line, condition);
	abort();
}

const char *
fuzz_home(void)
{
	return home;
}

static int
remove_entry(const char *path, const struct stat *info, int type, struct FTW *place)
{
	(void)info;
	(void)type;
	(void)place;
	return remove(path);
}

static void
remove_home(void)
{
	(void)nftw(home, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

int
LLVMFuzzerInitialize(int *argc, char ***argv)
{
	static char *nothing[] = {NULL};
	static struct mem_scope memory;
	struct error err;

	(void)argc;
	(void)argv;
	mem_enter(&memory);
	require(process_start(&err) == 0);
	require(mkdtemp(home) != NULL && atexit(remove_home) == 0);
	environ = nothing;
	require(setenv("HOME", home, 1) == 0);
	set_up_sources();
	return 0;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct mem_scope memory = {0};

	current_input = (struct span){(const char *)data, size};
	mem_enter(&memory);
	fuzz_one(current_input);
	mem_release(&memory);
	return 0;
}

struct span
fuzz_input(void)
{
	return current_input;
}

struct span
take_part(struct span *rest)
{
	struct span part;

	return span_next(rest, PART_SEPARATOR, &part) ? part : SPAN("");
}

struct span
take_line(struct span *rest)
{
	struct span line;

	return span_next_line(rest, &line) ? line : SPAN("");
}

bool
contains(struct span text, struct span part)
{
	return part.len == 0 || span_find(text, part) != SPAN_NOT_FOUND;
}

bool
lies_within(struct span part, struct span whole)
{
	uintptr_t offset = (uintptr_t)part.data - (uintptr_t)whole.data;

	return part.len == 0 || (offset <= whole.len && part.len <= whole.len - offset);
}

void
add_replacing(struct buf *out, struct span text, const char *mark, struct span value)
{
	for (size_t at; (at = span_find(text, span_of(mark))) != SPAN_NOT_FOUND;) {
		buf_add_span(out, span_head(text, at));
		buf_add_span(out, value);
		text = span_from(text, at + span_of(mark).len);
	}
	buf_add_span(out, text);
}
