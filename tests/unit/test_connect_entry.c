#include "unit.h"

#include "connect/clients/entry.h"
#include "getbased/base/os/system.h"

static const struct entry_form json = {.format = CONFIG_JSON, .parent = "s"};
static const struct entry_form jsonc = {.format = CONFIG_JSONC, .parent = "s"};
static const struct entry_form json5 = {.format = CONFIG_JSON5, .parent = "m.s"};
static const struct entry_form toml = {.format = CONFIG_TOML, .parent = "s"};
static const struct entry_form yaml = {.format = CONFIG_YAML, .parent = "s"};

#define INLINE "{\"command\": \"/x\", \"args\": [\"serve\"], \"env\": {\"A\": \"1\"}}"
#define TABLES "[s.getbased]\ncommand = \"/x\"\nargs = [\"serve\"]\n\n[s.getbased.env]\nA = \"1\""
#define BLOCK "  getbased:\n    command: \"/x\"\n    args: [\"serve\"]\n    env:\n      A: \"1\""

static int
read_entry(struct entry *entry, const struct entry_form *form, struct span text, struct error *err)
{
	struct document document;

	return entry_parse(&document, form, "file", text, err) == 0
	    ? entry_read(entry, &document, form, err)
	    : -1;
}

static int
remove_entry(struct buf *out, const struct entry_form *form, struct span text,
    const struct span *before, struct error *err)
{
	struct document document;
	struct buf earlier = {0};

	if (before != NULL)
		buf_add_span(&earlier, *before);
	if (entry_parse(&document, form, "file", text, err) != 0)
		return -1;
	return entry_remove(out, &document, form, before != NULL ? &earlier : NULL, err);
}

/* Writes an entry for /x that sets A and removes OLD. */
static int
write_entry(struct buf *out, const struct entry_form *form, struct span text, struct error *err)
{
	struct entry_change change = {.command = "/x"};
	struct document document;

	variables_set(&change.env, "OLD", NULL);
	variables_set(&change.env, "A", "1");
	if (entry_parse(&document, form, "file", text, err) != 0)
		return -1;
	return entry_write(out, &document, form, &change, err);
}

/* The entry reads back, writing it again changes nothing, and removing it undoes a first write. */
static void
assert_round_trip(const struct entry_form *form, struct span before, struct span after)
{
	struct buf again = {0}, removed = {0};
	struct entry old = {0}, entry = {0};
	struct error err;

	assert_int_equal(read_entry(&old, form, before, &err), 0);
	assert_int_equal(read_entry(&entry, form, after, &err), 0);
	assert_span(span_of(entry.command), "/x");
	assert_string_equal(variables_get(&entry.env, "A"), "1");
	assert_null(variables_find(&entry.env, SPAN("OLD")));
	assert_int_equal(write_entry(&again, form, after, &err), 0);
	assert_true(span_equal(buf_span(&again), after));
	if (remove_entry(&removed, form, after, &before, &err) != 0)
		fail_test("%s\n%.*s\n", err.message, SPAN_ARGS(after));
	if (!old.found && !span_equal(buf_span(&removed), before))
		fail_test("<%s> is not <%.*s>\n", buf_text(&removed), SPAN_ARGS(before));
	buf_free(&again);
	buf_free(&removed);
}

static void
assert_written(const struct entry_form *form, const char *before, const char *after)
{
	struct buf out = {0};
	struct error err;

	if (write_entry(&out, form, span_of(before), &err) != 0)
		fail_test("%s\n%s\n", err.message, before);
	assert_span(buf_span(&out), after);
	assert_round_trip(form, span_of(before), buf_span(&out));
	buf_free(&out);
}

static void
assert_refused(const struct entry_form *form, const char *text, const char *message)
{
	struct buf out = {0};
	struct error err;

	assert_int_equal(write_entry(&out, form, span_of(text), &err), -1);
	assert_contains(err.message, message);
	assert_int_equal(out.len, 0);
}

static void
assert_removed(
    const struct entry_form *form, const char *text, const char *earlier, const char *after)
{
	struct span earlier_bytes = span_of(earlier);
	struct buf out = {0};
	struct error err;

	assert_int_equal(
	    remove_entry(&out, form, span_of(text), earlier != NULL ? &earlier_bytes : NULL, &err),
	    0);
	assert_span(buf_span(&out), after);
	buf_free(&out);
}

TEST(json_follows_the_manner_of_the_file)
{
	assert_written(&json, "{\"s\":{\"a\":1}}", "{\"s\":{\"a\":1, \"getbased\": " INLINE "}}");
	assert_written(&json, "{\"s\":null}", "{\"s\":{\"getbased\": " INLINE "}}");
	assert_written(&jsonc, "{\r\n\t\"s\": {\r\n\t\t\"a\": 1 // one\r\n\t},\r\n}",
	    "{\r\n\t\"s\": {\r\n\t\t\"a\": 1, // one\r\n\t\t\"getbased\": {\r\n"
	    "\t\t\t\"command\": \"/x\",\r\n\t\t\t\"args\": [\"serve\"],\r\n\t\t\t\"env\": {\r\n"
	    "\t\t\t\t\"A\": \"1\"\r\n\t\t\t}\r\n\t\t}\r\n\t},\r\n}");
	assert_written(
	    &json5, "{m: {'x': +.5,},}", "{m: {'x': +.5, \"s\": {\"getbased\": " INLINE "},},}");
}

TEST(toml_follows_the_manner_of_the_file)
{
	assert_written(&toml, "", TABLES "\n");
	assert_written(&toml, "a = 1", "a = 1\n\n" TABLES);
	assert_written(
	    &toml, "[s.a]\nb = 1 # c\n\n[z]\n", "[s.a]\nb = 1 # c\n\n" TABLES "\n\n[z]\n");
	assert_written(&toml, "s = {}\n",
	    "s = {getbased = {command = \"/x\", args = [\"serve\"], env = {A = \"1\"}}}\n");
	assert_written(&toml, "[s]\ngetbased.command = 'p' # c\ngetbased.env.OLD = 't'\nz = 1\n",
	    "[s]\ngetbased.command = \"/x\" # c\ngetbased.env.A = \"1\"\n"
	    "getbased.args = [\"serve\"]\nz = 1\n");
}

TEST(yaml_follows_the_manner_of_the_file)
{
	assert_written(&yaml, "", "s:\n" BLOCK "\n");
	assert_written(&yaml, "# é", "# é\ns:\n" BLOCK);
	assert_written(&yaml, "s: {} # c\nz: 1\n", "s: # c\n" BLOCK "\nz: 1\n");
	assert_written(&yaml, "é: 😀\ns:\n  a:\n  - 1\n# z\nz: 1\n",
	    "é: 😀\ns:\n  a:\n  - 1\n" BLOCK "\n# z\nz: 1\n");
	assert_written(&yaml, "a: |\n  text", "s:\n" BLOCK "\na: |\n  text");
	assert_written(&yaml,
	    "s:\n  getbased:\n    command: p # c\n    args:\n    - a\n    env:\n      OLD: t\n",
	    "s:\n  getbased:\n    command: \"/x\" # c\n    args: [\"serve\"]\n    env:\n      A: "
	    "\"1\"\n");
}

TEST(a_nested_entry_is_flattened_with_its_variables)
{
	assert_written(&json,
	    "{\"s\":{\"getbased\":{\"transport\":{\"command\":\"p\",\"env\":{\"OLD\":\"t\",\"B\":"
	    "\"2\"}}}}}",
	    "{\"s\":{\"getbased\":{ \"command\": \"/x\", \"args\": [\"serve\"], "
	    "\"env\": {\"B\": \"2\", \"A\": \"1\"}}}}");
}

TEST(removal_keeps_what_came_later)
{
	assert_removed(&json, "{\"a\":1, \"s\": {\"getbased\": {}},\"b\":2}", "{\"a\":1}",
	    "{\"a\":1,\"b\":2}");
	assert_removed(&json, "{\"s\": {\"getbased\": {}}}", NULL, "{\"s\": {}}");
	assert_removed(
	    &jsonc, "{\"s\": {/* mine */\"getbased\": {}}}", "{}", "{\"s\": {/* mine */}}");
	assert_removed(&yaml, "a: 1\ns:\n" BLOCK "\nb: 2\n", "a: 1\n", "a: 1\nb: 2\n");
	assert_removed(&toml, "[s.getbased]\n[z]\n\n[s.'getbased'.env]\nA = 1\n", NULL, "[z]\n");
}

TEST(what_cannot_be_understood_is_refused_by_line)
{
	assert_refused(&json, "{\n// c\n}", "line 2: there is a comment");
	assert_refused(&json, "{\n\"a\": 1,\n}", "line 2: a comma follows");
	assert_refused(&json, "{\"a\": 1\n\"b\": 2}", "line 2: a comma or");
	assert_refused(
	    &json, "{\"s\": {},\n\"\\u0073\": {}}", "line 2: a key stands there a second");
	assert_refused(&json, "{\"s\": []}", "not a list");
	assert_refused(&json, "{\"a\": [1,\n2\n", "line 2: the text ends");
	assert_refused(&json, "```json\n{}\n```\n", "line 1: a line of ```");
	assert_refused(&toml, "a =\xc2\xa0 1\n", "line 1: there is a no-break space");
	assert_refused(&toml, "[a]\n[a]\n#", "line 2: a key or a table is defined a second");
	assert_refused(&toml, "\np = \"C:\\Users\"\n", "line 2: a backslash");
	assert_refused(&yaml, "a:\n\tb: 1\n", "line 2: there is a tab");
	assert_refused(&yaml, "s: &x\n  a: 1\nz: *x\n", "cannot be edited safely");
	assert_refused(&yaml, "d: &x {s: {a: 1}}\n<<: *x\n", "cannot be edited safely");
	assert_refused(&yaml, "a: 1\n---\nb: 2\n", "line 2: a second YAML document");
}

TEST(nesting_is_bounded)
{
	const struct entry_form *forms[] = {&json, &toml, &yaml};

	for (size_t i = 0; i < COUNT_OF(forms); i++) {
		struct buf text = {0};

		buf_add_text(&text, forms[i] == &toml ? "a = " : "");
		for (int depth = 0; depth < 5000; depth++)
			buf_add_char(&text, '[');
		assert_refused(forms[i], text.data, "nested more than");
		buf_free(&text);
	}
}

static void
try_random_texts(const struct entry_form *form, const char *const *pieces, size_t count)
{
	uint64_t seed = 1;
	size_t written = 0;

	for (int i = 0; i < 5000; i++) {
		struct buf text = {0}, out = {0};
		struct error err;

		buf_add_text(&text, form == &json5 ? "{" : "");
		add_random_pieces(&text, &seed, pieces, count, 8);
		buf_add_text(&text, form == &json5 ? "}" : "");
		if (write_entry(&out, form, buf_span(&text), &err) == 0) {
			assert_round_trip(form, buf_span(&text), buf_span(&out));
			written++;
		}
		buf_free(&text);
		buf_free(&out);
	}
	assert_true(written > 250);
}

TEST(random_texts_are_edited_soundly_or_refused)
{
	static const char *const json_pieces[] = {"m:{", "s:{", "getbased:{", "m:{s:{}}", "}", ",",
	    "a:1", "a:1,", "env:{OLD:1}", "\n", "\r\n", " ", "//c\n", "/*}*/", "'", "\\", "null"};
	static const char *const toml_pieces[] = {"[s]\n", "[s.a]", "[s.getbased]\n", "[[z]]\n",
	    "[s.getbased.env]\n", "OLD = 1\n", "a.b = 1", "s.", "getbased.", "s = {", "}", "\n",
	    "\r\n", " ", "# c", "t = '''\n[s]'''\n", "\""};
	static const char *const yaml_pieces[] = {"s:", "\n  getbased:", "\n    env:", "\n  a: 1",
	    "\n      OLD: t", "\nz:", " {}", " {a: 1", "}", " |", " &x", " *x", "\n", "\r\n",
	    " # é", "\n- 1", "---\n", " ~", "\n  t", "\n..."};

	try_random_texts(&json5, json_pieces, COUNT_OF(json_pieces));
	try_random_texts(&toml, toml_pieces, COUNT_OF(toml_pieces));
	try_random_texts(&yaml, yaml_pieces, COUNT_OF(yaml_pieces));
}

TEST(a_client_that_runs_unseen_is_always_to_be_quit)
{
	struct client client = {.title = "Desk", .runs_unseen_on = "another"};
	const struct client_file file = {.path = "/nowhere/config"};
	struct findings findings = {0};
	struct error err;

	assert_string_equal(client_find("claude-desktop", &err)->runs_unseen_on, "macos");
	client_problems_report_running(&findings, &client, &file);
	assert_int_equal(findings.count, 0);
	client.runs_unseen_on = system_name;
	client_problems_report_running(&findings, &client, &file);
	assert_int_equal(findings.count, 1);
	assert_contains(findings.items[0].message.data, "Quit it fully");
}

TEST(a_space_in_a_command_that_the_client_does_not_quote_is_warned_of)
{
	const struct client client = {.name = "shell", .unquoted_on = system_name};
	struct client_file file = {.path = "/nowhere/config", .entry.command = "/a/getbased-mcp"};
	const struct client_files files = {&file, 1};
	struct findings findings = {0};
	struct error err;

	assert_string_equal(client_find("cline", &err)->unquoted_on, "windows");
	assert_false(client_problems_report(&findings, &client, &files, &file));
	file.entry.command = "/a b/getbased-mcp";
	assert_true(client_problems_report(&findings, &client, &files, &file));
	assert_contains(findings.items[0].message.data, "has a space in its command");
}

TEST(every_client_is_described_in_full)
{
	const struct client *client;

	for (size_t i = 0; (client = client_at(i)) != NULL; i++) {
		struct buf out = {0};
		struct error err;

		assert_ptr_equal(client_find(client->title, &err), client);
		assert_non_null(client->title);
		assert_non_null(client->reload);
		assert_non_null(client->places[0].pattern);
		assert_int_equal(write_entry(&out, &client->form, SPAN(""), &err), 0);
		assert_round_trip(&client->form, SPAN(""), buf_span(&out));
		buf_free(&out);
	}
}

RUN_TESTS(cmocka_unit_test(json_follows_the_manner_of_the_file),
    cmocka_unit_test(toml_follows_the_manner_of_the_file),
    cmocka_unit_test(yaml_follows_the_manner_of_the_file),
    cmocka_unit_test(a_nested_entry_is_flattened_with_its_variables),
    cmocka_unit_test(removal_keeps_what_came_later),
    cmocka_unit_test(what_cannot_be_understood_is_refused_by_line),
    cmocka_unit_test(nesting_is_bounded),
    cmocka_unit_test(random_texts_are_edited_soundly_or_refused),
    cmocka_unit_test(a_client_that_runs_unseen_is_always_to_be_quit),
    cmocka_unit_test(a_space_in_a_command_that_the_client_does_not_quote_is_warned_of),
    cmocka_unit_test(every_client_is_described_in_full))
