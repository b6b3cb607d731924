/* Input: up to nine notes, which are pasted into a context as the app does it: unescaped. */
#include "fuzz.h"
#include "sources/getbased/query/sections.h"
#include "sources/getbased/record/scope.h"

#define CANARY "\x01"

/* A note stands at each @. */
static const char layout[] =
    "Lab data for current profile (today: 2026-12-14):\n\n"
    "[section:healthGoals]\n## Goals\n- @\n[/section:healthGoals]\n\n"
    "[section:biologyScores]\n" CANARY "\n[/section:biologyScores]\n\n"
    "[section:iron updated:2026-01-01]\n- Iron: 5 g (status: low)\n[/section:iron]\n\n"
    "[section:calculatedRatios updated:2026-01-01]\n- TG/HDL Ratio: 1 " CANARY
    " (status: low)\n[/section:calculatedRatios]\n\n"
    "[section:sleepRest]\nData mismatch: " CANARY "\nNotes: @\n[/section:sleepRest]\n\n"
    "[section:genetics]\n- @\n" CANARY "\n- @\n[/section:genetics]\n\n"
    "[section:diet]\n## Diet\nNotes: @\n[/section:diet]\n\n"
    "[section:loveLife]\nNotes: @\n" CANARY "\n[/section:loveLife]\n\n"
    "### EMF Assessment\nNotes: @\n" CANARY "\n\n"
    "[section:userNotes]\n## Notes\n- @\n- @\n[/section:userNotes]\n";

static const char *const scopes[][2] = {
    {SETTING_DENY_SECTIONS, "genetics,love*,emf,lipids,wearables"},
    {SETTING_ALLOW_SECTIONS, "healthGoals,diet,userNotes,iron,calculatedRatios,sleepRest"},
};

static struct settings *settings[COUNT_OF(scopes)];

static void
load_scope(struct name_filter *scope, size_t index)
{
	struct error err;

	if (settings[index] == NULL) {
		require((settings[index] = settings_new()) != NULL);
		settings_override(settings[index], scopes[index][0], scopes[index][1]);
	}
	require(sections_load_limit(scope, settings[index], &err) == 0);
}

static void
add_context(struct buf *out, struct span notes)
{
	struct span rest = span_of(layout), piece;

	while (span_next(&rest, '@', &piece)) {
		buf_add_span(out, piece);
		if (rest.len > 0)
			add_replacing(out, take_part(&notes), CANARY, SPAN(""));
	}
}

void
fuzz_one(struct span input)
{
	for (size_t i = 0; i < COUNT_OF(scopes); i++) {
		struct context context = {0};
		struct name_filter scope;
		struct buf withheld = {0};
		struct record record;
		struct error err;

		load_scope(&scope, i);
		add_context(&context.text, input);
		require(scope_read(&record, &context, &scope, &withheld, &err) == 0);
		record_free(&record);
		buf_free(&withheld);
		require(!contains(buf_span(&context.text), SPAN(CANARY)));
		/* Withholding everything would pass the line above. */
		if (!contains(input, SPAN("[")) && !contains(input, SPAN("#")))
			require(context_block(&context, BLOCK_SECTION, "diet") != NULL);
		context_free(&context);
	}
}
