#include "unit.h"

#include <stdlib.h>
#include <unistd.h>

#include "connect/env_file.h"
#include "getbased/base/os/snapshot.h"
#include "getbased/base/settings/envfile.h"
#include "getbased/base/text/base64.h"
#include "getbased/protocol/setup.h"

#define PAYLOAD "{\"version\":1,\"token\":\"t0\",\"contextKey\":\"k0\",\"client\":\"codex\"}"

static void
assert_env_edit(const char *before, const char *value, const char *after)
{
	struct strings changes = {0};
	struct buf out = {0};

	variables_set(&changes, "A", value);
	env_edit(&out, span_of(before), &changes);
	assert_span(buf_span(&out), after);
	buf_free(&out);
}

TEST(env_edits_keep_all_else)
{
	assert_env_edit("", "1", "A=1\n");
	assert_env_edit("# A=0\r\nAB=2", "1", "# A=0\r\nAB=2\r\nA=1\r\n");
	assert_env_edit(" export A = '0' # why\nodd line\n", "1", " export A=1 # why\nodd line\n");
	assert_env_edit("A = \"1\"\nA=\"open\n", "1", "A = \"1\"\nA=1\n");
	assert_env_edit("A=0\nB=2\nA=0 # why\n", NULL, "B=2\n# why\n");
}

TEST(env_values_read_back_as_they_were_given)
{
	static const char *const pieces[] = {"a", " #", "\"", "'", "\\", "$x", "`", "=", "é", "“"};
	uint64_t seed = 1;

	for (int i = 0; i < 2000; i++) {
		struct strings changes = {0}, read = {0};
		struct buf value = {0}, text = {0};

		add_random_pieces(&value, &seed, pieces, COUNT_OF(pieces), 6);
		buf_add_char(&value, 'z');
		variables_set(&changes, "A", span_trim(buf_span(&value)).data);
		env_edit(&text, SPAN("A= # why\n"), &changes);
		envfile_list(&read, buf_span(&text));
		assert_string_equal(variables_get(&read, "A"), variable_value(changes.items[0]));
		buf_free(&value);
		buf_free(&text);
	}
}

static struct buf
setup_code(const char *json)
{
	struct buf code = {0};

	buf_add_text(&code, "gbsetup_v1_");
	base64_encode(&code, json, span_of(json).len, BASE64_URL);
	return code;
}

static void
assert_setup(struct span text, const char *refusal)
{
	struct setup setup = {0};
	struct error err;

	assert_int_equal(setup_parse(&setup, text, &err), refusal != NULL ? -1 : 0);
	if (refusal != NULL) {
		assert_contains(err.message, refusal);
	} else {
		assert_span(buf_span(&setup.token), "t0");
		assert_span(buf_span(&setup.key), "k0");
		assert_span(buf_span(&setup.client), "codex");
	}
	setup_free(&setup);
}

TEST(a_setup_code_may_be_wrapped_anywhere_but_not_cut)
{
	static const char *const breaks[] = {"\n", "\r\n  ", " \\\n", "\xc2\xa0"};
	struct buf code = setup_code(PAYLOAD);

	for (size_t at = 0; at < code.len; at++) {
		struct span head = span_head(buf_span(&code), at);
		struct buf text = {0};

		buf_printf(&text, "connect --setup %.*s%s%s --dry-run", SPAN_ARGS(head),
		    breaks[at % COUNT_OF(breaks)], code.data + at);
		assert_setup(buf_span(&text), NULL);
		assert_setup(head, at < SPAN("gbsetup_v").len ? "not a setup code" : "cut short");
		assert_int_equal(setup_is_unfinished(head), at >= SPAN("gbsetup_v").len);
		buf_free(&text);
	}
	buf_free(&code);
}

TEST(a_setup_code_is_checked)
{
	static const char *const cases[][2] = {
	    {"[]", "damaged"},
	    {"{\"version\":2}", "Update"},
	    {"{\"version\":1,\"token\":\"t\"}", "contextKey"},
	    {"{\"version\":1,\"token\":\"t\\nB=1\",\"contextKey\":\"k\"}", "token"},
	    {"{\"version\":1,\"token\":\"t\",\"contextKey\":\"k\",\"gateway\":5}", "gateway"},
	};

	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct buf code = setup_code(cases[i][0]);

		assert_setup(buf_span(&code), cases[i][1]);
		buf_free(&code);
	}
	assert_setup(SPAN("gbsetup_v2_e30"), "Update");
}

TEST(a_file_that_changed_meanwhile_is_not_replaced)
{
	char folder[] = "/tmp/getbased-XXXXXX";
	struct snapshot missing = {0}, first = {0}, second = {0};
	struct buf path = {0};
	struct error err;

	assert_non_null(mkdtemp(folder));
	buf_printf(&path, "%s/config", folder);
	assert_int_equal(snapshot_take(&missing, path.data, 100, &err), 0);
	assert_int_equal(snapshot_replace(&missing, SPAN("one"), SNAPSHOT_KEEP_MODE, &err), 0);
	assert_int_equal(snapshot_replace(&missing, SPAN("lost"), SNAPSHOT_KEEP_MODE, &err), -1);
	assert_int_equal(snapshot_take(&first, path.data, 100, &err), 0);
	assert_int_equal(snapshot_replace(&first, SPAN("two"), SNAPSHOT_KEEP_MODE, &err), 0);
	assert_int_equal(snapshot_replace(&first, SPAN("lost"), SNAPSHOT_KEEP_MODE, &err), -1);
	assert_int_equal(snapshot_delete(&first, &err), -1);
	assert_int_equal(err.kind, ERR_CONFLICT);
	assert_int_equal(snapshot_take(&second, path.data, 100, &err), 0);
	assert_span(buf_span(&second.bytes), "two");
	assert_int_equal(snapshot_delete(&second, &err), 0);
	assert_int_equal(rmdir(folder), 0); /* so no temporary file is left */
	snapshot_free(&missing);
	snapshot_free(&first);
	snapshot_free(&second);
	buf_free(&path);
}

RUN_TESTS(cmocka_unit_test(env_edits_keep_all_else),
    cmocka_unit_test(env_values_read_back_as_they_were_given),
    cmocka_unit_test(a_setup_code_may_be_wrapped_anywhere_but_not_cut),
    cmocka_unit_test(a_setup_code_is_checked),
    cmocka_unit_test(a_file_that_changed_meanwhile_is_not_replaced))
