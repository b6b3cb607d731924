/* Checks a proposal's arguments as the app will, and seals it. */
#include "proposal.h"

#include <string.h>

#include "getbased/base/json/write.h"
#include "getbased/base/options.h"
#include "getbased/base/text/date.h"
#include "getbased/base/text/utf8.h"
#include "getbased/mcp/arguments.h"

#define MAX_DURATION_MINUTES 1440
#define MAX_NOTE_UNITS 500
#define AND_RETRY " Nothing was sent; correct it and call again."

/* As JavaScript counts. */
static size_t
utf16_length(struct span text)
{
	size_t units = 0;

	while (text.len > 0)
		units += utf8_next(&text) > 0xffff ? 2 : 1;
	return units;
}

/* An optional member, or NULL if it is absent or only a filler. */
static const cJSON *
optional(const cJSON *arguments, const char *name)
{
	const cJSON *value = json_get(arguments, name);

	return value != NULL && !argument_is_filler(PARAM(.name = name), value) ? value : NULL;
}

int
proposal_check_arguments(const cJSON *arguments, struct error *err)
{
	const cJSON *duration = json_get(arguments, "durationMinutes");
	const cJSON *notes = optional(arguments, "notes");
	int64_t ms;

	json_for_each (member, arguments)
		if (strcmp(member->string, "durationMinutes") != 0 &&
		    strcmp(member->string, "endedAt") != 0 && strcmp(member->string, "notes") != 0)
			return fail(err, ERR_ARGUMENT,
			    "\"arguments\" cannot hold \"%s\": it takes only durationMinutes, "
			    "endedAt and notes." AND_RETRY,
			    showable_word(member->string));
	if (duration == NULL || !cJSON_IsNumber(duration) ||
	    !(duration->valuedouble > 0 && duration->valuedouble <= MAX_DURATION_MINUTES))
		return fail(err, ERR_ARGUMENT,
		    "\"arguments\" needs durationMinutes, a number above 0 and at most "
		    "%d." AND_RETRY,
		    MAX_DURATION_MINUTES);
	if (optional(arguments, "endedAt") != NULL &&
	    !timestamp_parse(span_of(json_get_string(arguments, "endedAt")), &ms))
		return fail(err, ERR_ARGUMENT,
		    "endedAt must be a real date and time with seconds and a zone, such as "
		    "2026-06-21T12:30:00Z or 2026-06-21T14:30:00+02:00." AND_RETRY);
	if (notes != NULL &&
	    (!cJSON_IsString(notes) || utf16_length(span_of(notes->valuestring)) > MAX_NOTE_UNITS))
		return fail(err, ERR_ARGUMENT,
		    "notes must be text of at most %d characters, "
		    "where an emoji counts as two." AND_RETRY,
		    MAX_NOTE_UNITS);
	return 0;
}

static void
put_arguments(struct buf *out, const cJSON *arguments)
{
	json_begin_object(out, "arguments");
	json_for_each (member, arguments) {
		if (optional(arguments, member->string) == NULL)
			continue;
		if (cJSON_IsNumber(member))
			json_put_number(out, member->string, member->valuedouble);
		else
			json_put_string(out, member->string, member->valuestring);
	}
	json_end_object(out);
}

static void
put_plaintext(struct buf *out, const struct proposal *proposal)
{
	int64_t now = clock_unix_ms();

	json_begin_object(out, NULL);
	json_put_integer(out, "version", 1);
	json_begin_object(out, "proposal");
	json_put_string(out, "id", proposal->id);
	json_put_string(out, "actionId", PROPOSAL_ACTION);
	put_arguments(out, proposal->arguments);
	json_put_string(out, "profileId", proposal->profile);
	json_put_string(out, "capability", "sun.sessions:write:propose");
	json_put_raw(
	    out, "source", SPAN("{\"type\":\"external-agent\",\"client\":\"getbased-mcp\"}"));
	json_put_time(out, "issuedAt", now);
	json_put_time(out, "expiresAt", now + (int64_t)proposal->minutes * 60 * 1000);
	json_end_object(out);
	json_end_object(out);
}

int
proposal_seal(
    struct buf *out, struct proposal *proposal, const struct context_key *key, struct error *err)
{
	struct buf plaintext = {0};
	uint8_t iv[GCM_IV_BYTES];

	random_fill(iv, sizeof(iv));
	if (proposal_id_make(proposal->id, iv, err) != 0)
		return -1;
	put_plaintext(&plaintext, proposal);
	json_begin_object(out, NULL);
	json_begin_object(out, "envelope");
	json_put_integer(out, "version", 1);
	json_put_string(out, "proposalId", proposal->id);
	return envelope_finish(
	    out, key, iv, "getbased-agent-proposal-v1", proposal->id, buf_span(&plaintext), err);
}
