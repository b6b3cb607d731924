/* Stands in for libFuzzer where there is none: runs each named file once, and reports in TAP. */
#include <stdio.h>

#include "fuzz.h"
#include "getbased/base/os/file.h"

int
main(int argc, char **argv)
{
	LLVMFuzzerInitialize(&argc, &argv);
	for (int i = 1; i < argc; i++) {
		struct buf input = {0};
		struct error err;

		require(file_read(argv[i], BUF_MAX, &input, NULL, &err) == 0);
		LLVMFuzzerTestOneInput((const uint8_t *)buf_text(&input), input.len);
		buf_free(&input);
		require(printf("ok %d - %s\n", i, argv[i]) > 0 && fflush(stdout) == 0);
	}
	return 0;
}
