#include "unit.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "getbased/base/os/file.h"
#include "getbased/base/os/stream.h"

#define LIMIT 20000
#define LINES 40

static void
add_line(struct buf *text, size_t number, size_t len, const char *end)
{
	memset(buf_reserve(text, len), 'a' + (int)(number % 26), len);
	buf_commit(text, len);
	buf_add_text(text, end);
}

TEST(each_line_comes_once_whatever_its_length)
{
	static const size_t choices[] = {
	    0, 1, 100, 16383, 16384, LIMIT, LIMIT + 1, LIMIT + 2, 70000};
	uint64_t seed = 5;

	for (int round = 0; round < 30; round++) {
		FILE *file = tmpfile();
		struct line_reader reader = {.fd = fileno(file), .limit = LIMIT};
		size_t lengths[LINES];
		struct buf text = {0};
		struct span line;

		for (size_t i = 0; i < LINES; i++) {
			lengths[i] = choices[random_below(&seed, COUNT_OF(choices))];
			add_line(&text, i, lengths[i], random_below(&seed, 2) ? "\n" : "\r\n");
		}
		buf_add_text(&text, "no end");
		assert_int_equal(fd_write_all(reader.fd, buf_span(&text)), 0);
		assert_int_equal(lseek(reader.fd, 0, SEEK_SET), 0);
		for (size_t i = 0; i < LINES; i++) {
			assert_int_equal(line_read(&reader, -1, &line),
			    lengths[i] > LIMIT ? LINE_TOO_LONG : LINE_READ);
			assert_true(lengths[i] > LIMIT || line.len == lengths[i]);
			assert_true(line.len == 0 || line.data[0] == 'a' + (int)(i % 26));
		}
		assert_int_equal(line_read(&reader, -1, &line), LINE_READ);
		assert_span(line, "no end");
		assert_int_equal(line_read(&reader, -1, &line), LINE_END);
		line_reader_free(&reader);
		buf_free(&text);
		assert_int_equal(fclose(file), 0);
	}
}

TEST(half_a_line_outlasts_a_time_out)
{
	struct line_reader reader = {.limit = LIMIT};
	struct span line;
	int ends[2];

	assert_int_equal(pipe(ends), 0);
	reader.fd = ends[0];
	assert_int_equal(fd_write_all(ends[1], SPAN("first ")), 0);
	assert_int_equal(line_read(&reader, 0, &line), LINE_TIMED_OUT);
	assert_int_equal(fd_write_all(ends[1], SPAN("second\n")), 0);
	assert_int_equal(line_read(&reader, 0, &line), LINE_READ);
	assert_span(line, "first second");
	line_reader_free(&reader);
	close(ends[0]);
	close(ends[1]);
}

RUN_TESTS(cmocka_unit_test(each_line_comes_once_whatever_its_length),
    cmocka_unit_test(half_a_line_outlasts_a_time_out))
