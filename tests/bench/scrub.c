/*
 * scrub SECRET FILE COUNT: for each line of stdin, scrubs the file as that many streams, in the
 * pieces in which TLS gives them, and prints how many bytes came out.
 */
#include <stdio.h>

#include "getbased/base/mem.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/process.h"
#include "getbased/services/scrub.h"

#define PIECE_BYTES ((size_t)16 << 10)

static size_t
scrub_stream(struct span secret, struct span text)
{
	struct mem_scope memory = {0};
	struct scrubber *scrubber;
	struct buf out = {0};
	size_t total = 0;

	mem_enter(&memory);
	for (scrubber = scrubber_new(secret); text.len > 0; text = span_from(text, PIECE_BYTES)) {
		(text.len > PIECE_BYTES ? scrub_more : scrub_last)(
		    scrubber, &out, span_head(text, PIECE_BYTES));
		total += out.len;
		buf_truncate(&out, 0);
	}
	mem_release(&memory);
	return total;
}

static int
scrub_streams(struct span secret, struct span text, size_t stream_bytes)
{
	size_t total = 0;

	for (; text.len > 0; text = span_from(text, stream_bytes))
		total += scrub_stream(secret, span_head(text, stream_bytes));
	return printf("%zu\n", total) > 0 && fflush(stdout) == 0 ? 0 : -1;
}

int
main(int argc, char **argv)
{
	struct buf text = {0};
	long long count = 0;
	struct error err;
	char line[256];
	int r = -1;

	if (argc == 4 && span_to_integer(span_of(argv[3]), &count) && count > 0 &&
	    process_start(&err) == 0)
		r = file_read(argv[2], BUF_MAX / 2, &text, NULL, &err);
	while (r == 0 && fgets(line, sizeof(line), stdin) != NULL)
		r = scrub_streams(span_of(argv[1]), buf_span(&text), text.len / (size_t)count + 1);
	buf_free(&text);
	return r == 0 ? 0 : 1;
}
