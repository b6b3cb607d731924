/* Starting at login through systemd or launchd: a file in the home folder, and a command. */
#include "getbased/base/os/login.h"

#include <string.h>
#include <unistd.h>

#include "getbased/base/os/child.h"
#include "getbased/base/os/clock.h"
#include "getbased/base/os/file.h"
#include "getbased/base/os/private.h"
#include "getbased/base/os/system.h"

#define COMMAND_WAIT_MS 30000
#define BOOTSTRAP_TRIES 10
#define BOOTSTRAP_PAUSE_MS 500

#define RUN(...) (child_run((const char *[]){__VA_ARGS__, NULL}, COMMAND_WAIT_MS) == 0)

struct login_item {
	const struct manager *manager;
	struct buf label; /* the manager's name for it */
	struct buf path;
};

struct manager {
	const char *variable, *fallback, *folder; /* where its files are, for path_xdg */
	const char *label_suffix, *file_suffix;
	void (*write)(struct buf *out, const struct login_item *item, const char *const *argv);
	bool (*start)(const struct login_item *item);
	void (*stop)(const struct login_item *item);
	const char *failure;
};

/* systemd refuses a quote in a program's path but not in an argument, so sh starts the program. */
static void
write_unit(struct buf *out, const struct login_item *item, const char *const *argv)
{
	buf_printf(out,
	    "[Unit]\nDescription=%s\n\n[Service]\nExecStart=/bin/sh -c 'exec \"$$0\" \"$$@\"'",
	    item->label.data);
	for (; *argv != NULL; argv++) {
		buf_add_text(out, " \"");
		for (const char *c = *argv; *c != '\0'; c++) {
			if (*c == '"' || *c == '\\')
				buf_add_char(out, '\\');
			else if (*c == '%' || *c == '$')
				buf_add_char(out, *c);
			buf_add_char(out, *c);
		}
		buf_add_char(out, '"');
	}
	buf_printf(out,
	    "\nStandardOutput=null\nStandardError=journal\nRestart=on-failure\nRestartSec=%d\n"
	    "NoNewPrivileges=yes\n\n[Install]\nWantedBy=default.target\n",
	    LOGIN_RESTART_SECONDS);
}

static bool
start_unit(const struct login_item *item)
{
	return RUN("systemctl", "--user", "daemon-reload") &&
	    RUN("systemctl", "--user", "enable", item->label.data) &&
	    RUN("systemctl", "--user", "restart", item->label.data);
}

static void
stop_unit(const struct login_item *item)
{
	(void)RUN("systemctl", "--user", "disable", "--now", item->label.data);
}

static void
write_agent(struct buf *out, const struct login_item *item, const char *const *argv)
{
	buf_printf(out,
	    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\">\n<dict>\n"
	    "\t<key>Label</key><string>%s</string>\n\t<key>ProgramArguments</key>\n\t<array>\n",
	    item->label.data);
	for (; *argv != NULL; argv++) {
		buf_add_text(out, "\t\t<string>");
		for (const char *c = *argv; *c != '\0'; c++) {
			if (strchr("&<>", *c) != NULL)
				buf_printf(out, "&#%d;", *c);
			else
				buf_add_char(out, *c);
		}
		buf_add_text(out, "</string>\n");
	}
	buf_printf(out,
	    "\t</array>\n\t<key>RunAtLoad</key><true/>\n"
	    "\t<key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>\n"
	    "\t<key>ThrottleInterval</key><integer>%d</integer>\n</dict>\n</plist>\n",
	    LOGIN_RESTART_SECONDS);
}

static void
stop_agent(const struct login_item *item)
{
	struct buf service = {0};

	buf_printf(&service, "gui/%lu/%s", (unsigned long)getuid(), item->label.data);
	(void)RUN("launchctl", "bootout", service.data);
}

/* launchd refuses a label for as long as its earlier program is still ending. */
static bool
start_agent(const struct login_item *item)
{
	struct buf domain = {0};

	stop_agent(item);
	buf_printf(&domain, "gui/%lu", (unsigned long)getuid());
	for (int tries = 1; !RUN("launchctl", "bootstrap", domain.data, item->path.data); tries++) {
		if (tries == BOOTSTRAP_TRIES)
			return false;
		clock_sleep_ms(BOOTSTRAP_PAUSE_MS);
	}
	return true;
}

static const struct manager systemd = {"XDG_CONFIG_HOME", ".config", "systemd/user/", ".service",
    "", write_unit, start_unit, stop_unit,
    "`systemctl --user` failed, so nothing was set to start at login. It needs systemd and a "
    "login session, which containers and some WSL systems lack."};

static const struct manager launchd = {NULL, "Library", "LaunchAgents/", "", ".plist", write_agent,
    start_agent, stop_agent,
    "launchctl failed, so nothing was set to start at login. Run this while logged in at the Mac's "
    "own screen, and allow the program under System Settings → General → Login Items."};

static int
find_item(struct login_item *item, const char *name, struct error *err)
{
	const struct manager *manager = strcmp(system_name, "macos") == 0 ? &launchd : &systemd;

	*item = (struct login_item){.manager = manager};
	if (path_xdg(&item->path, manager->variable, manager->fallback, manager->folder, err) != 0)
		return -1;
	buf_printf(&item->label, "%s" LOGIN_SUFFIX "%s", name, manager->label_suffix);
	buf_printf(&item->path, "%s%s", item->label.data, manager->file_suffix);
	return 0;
}

static bool
has_control_character(const char *const *argv)
{
	for (; *argv != NULL; argv++)
		for (const char *c = *argv; *c != '\0'; c++)
			if ((unsigned char)*c < ' ')
				return true;
	return false;
}

int
login_add(const char *name, const char *const *argv, struct error *err)
{
	struct login_item item;
	struct buf text = {0};

	if (has_control_character(argv))
		return fail(err, ERR_FILE,
		    "A path with a line break or a tab in it cannot be started at login. Rename "
		    "that folder.");
	if (find_item(&item, name, err) != 0 || file_make_parents(item.path.data, err) != 0)
		return -1;
	item.manager->write(&text, &item, argv);
	(void)private_remove(item.path.data);
	if (private_create(item.path.data, buf_span(&text)) != 0)
		return private_fail(err, item.path.data);
	if (item.manager->start(&item))
		return 0;
	item.manager->stop(&item);
	(void)private_remove(item.path.data);
	return fail(err, ERR_INTERNAL, "%s", item.manager->failure);
}

int
login_remove(const char *name, bool *existed, struct error *err)
{
	struct login_item item;

	if (find_item(&item, name, err) != 0)
		return -1;
	if (!(*existed = file_exists(item.path.data)))
		return 0;
	item.manager->stop(&item);
	return private_remove(item.path.data) == 0 ? 0 : private_fail(err, item.path.data);
}
