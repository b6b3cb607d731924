/* Input: the relay's replies. The seeds hold envelopes of "Sealed for ID.", each under its ID. */
#include "fuzz.h"
#include "getbased/protocol/envelope.h"

#define GENUINE "Sealed for "

static void
read_context(const char *arguments)
{
	struct buf answer = {0}, expected = {0};

	if (add_answer(&answer, "getbased_lab_context", arguments) == 0) {
		struct span rest = buf_span(&answer), id = take_line(&rest);

		require(span_skip(&id, "Profile: ") && profile_id_valid(id));
		buf_printf(&expected, "\n\n" GENUINE "%.*s.", SPAN_ARGS(id));
		require(span_ends(buf_span(&answer), buf_text(&expected)));
	} else {
		require(!contains(buf_span(&answer), SPAN(GENUINE "default.")));
	}
	buf_free(&answer);
	buf_free(&expected);
}

/* The relay's words come through only as ids and names, so never with markup or controls. */
static void
list_profiles(void)
{
	struct buf answer = {0};

	(void)add_answer(&answer, "getbased_list_profiles", "{}");
	for (size_t i = 0; i < answer.len; i++)
		require(answer.data[i] == '\n' || (unsigned char)answer.data[i] >= ' ');
	require(!contains(buf_span(&answer), SPAN("</")));
	buf_free(&answer);
}

static void
propose(void)
{
	struct buf answer = {0};

	(void)add_answer(&answer, "getbased_propose_action",
	    "{\"action_id\":\"sun.session.log\",\"arguments\":{\"durationMinutes\":20}}");
	require(!contains(buf_span(&answer), SPAN("</")));
	buf_free(&answer);
}

void
fuzz_one(struct span input)
{
	serve_replies(input);
	read_context("{}");
	read_context("{\"profile\":\"partner\"}");
	list_profiles();
	propose();
}
