/* Input: a service's status, header lines, an empty line and body. $SECRET stands for its secret.
 */
#include <stdio.h>
#include <sys/stat.h>

#include "fuzz.h"
#include "getbased/base/os/file.h"

#define ARGUMENTS "\"service\":\"s\",\"path\":\"/a\""

static void
write_services(void)
{
	struct buf path = {0};
	struct error err;
	FILE *file;

	buf_printf(&path, "%s/.config/getbased/services", fuzz_home());
	require(file_make_parents(buf_text(&path), &err) == 0);
	require((file = fopen(buf_text(&path), "w")) != NULL);
	require(fputs("[s]\nurl = https://server.invalid\nsecret = setting GETBASED_SECRET_FUZZ\n"
	              "inject = bearer\nallow = GET,POST /\nrate = 1000000/minute\n",
	            file) >= 0);
	require(fclose(file) == 0 && chmod(buf_text(&path), 0600) == 0);
	buf_free(&path);
}

void
fuzz_one(struct span input)
{
	static bool written;
	struct buf reply = {0}, answer = {0};

	if (!written)
		write_services();
	written = true;
	add_replacing(&reply, input, "$SECRET", SPAN(FUZZ_SERVICE_SECRET));
	serve_replies(buf_span(&reply));
	(void)add_answer(&answer, "service_get", "{" ARGUMENTS "}");
	(void)add_answer(&answer, "service_send", "{" ARGUMENTS ",\"method\":\"POST\"}");
	require(!contains(buf_span(&answer), SPAN(FUZZ_SERVICE_SECRET)));
	buf_free(&reply);
	buf_free(&answer);
}
