/* Starting at login as on macOS, with a stand-in for launchctl that records its arguments. */
#include "unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#define system_name pretended_system
#include "base/os/posix/login.c" /* NOLINT(bugprone-suspicious-include) */

const char pretended_system[] = "macos";

#define AGENT "Library/LaunchAgents/relay-at-login.plist"

static struct error err;

static const char *
contents_of(const char *path)
{
	struct buf text = {0};

	assert_int_equal(file_read(path, 4096, &text, NULL, &err), 0);
	return buf_text(&text);
}

TEST(an_agent_is_written_loaded_and_removed)
{
	static const char *const made[] = {
	    "Library/LaunchAgents", "Library", "launchctl", "commands"};
	char home[] = "/tmp/getbased-login-XXXXXX";
	unsigned long user = (unsigned long)getuid();
	struct buf commands = {0};
	bool existed = false;

	assert_non_null(mkdtemp(home));
	assert_int_equal(chdir(home) | setenv("HOME", home, 1) | setenv("PATH", home, 1), 0);
	assert_int_equal(
	    private_create("launchctl", SPAN("#!/bin/sh\necho \"$*\" >>commands\n")), 0);
	assert_int_equal(chmod("launchctl", 0700), 0);

	assert_int_equal(
	    login_add("relay", (const char *[]){"/R&D <1>/relay", "personal", NULL}, &err), 0);
	assert_contains(contents_of(AGENT), "<key>Label</key><string>relay-at-login</string>");
	assert_contains(contents_of(AGENT),
	    "<array>\n\t\t<string>/R&#38;D &#60;1&#62;/relay</string>\n"
	    "\t\t<string>personal</string>\n\t</array>\n\t<key>RunAtLoad</key><true/>");

	assert_int_equal(login_remove("relay", &existed, &err), 0);
	assert_true(existed && !file_exists(AGENT));
	buf_printf(&commands,
	    "bootout gui/%lu/relay-at-login\nbootstrap gui/%lu %s/" AGENT
	    "\nbootout gui/%lu/relay-at-login\n",
	    user, user, home, user);
	assert_string_equal(contents_of("commands"), commands.data);

	for (size_t i = 0; i < COUNT_OF(made); i++)
		assert_int_equal(remove(made[i]), 0);
	assert_int_equal(remove(home), 0);
}

RUN_TESTS(cmocka_unit_test(an_agent_is_written_loaded_and_removed))
