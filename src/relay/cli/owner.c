/* `owner`: adds, lists and removes the owners in a gateway's data folder. */
#include <string.h>

#include "commands.h"
#include "getbased/base/mem.h"
#include "getbased/base/os/private.h"
#include "getbased/base/text/date.h"
#include "relay/data/keyring.h"
#include "relay/data/owners.h"
#include "relay/log.h"
#include "relay/owner/secrets.h"

static int
print_secrets(struct job *job, struct error *err)
{
	static const char *const names[] = {
	    SETTING_OWNER_ID, SETTING_WRITE_KEY, SETTING_TOKEN, SETTING_CONTEXT_KEY};

	buf_add_text(&job->out, SETTING_GATEWAY "=");
	if (settings_get(job->settings, SETTING_GATEWAY) == NULL)
		config_add_url(&job->out, config_local_address(&job->config), job->config.port);
	else
		buf_add_text(&job->out, settings_get(job->settings, SETTING_GATEWAY));
	for (size_t i = 0; i < COUNT_OF(names); i++)
		buf_printf(&job->out, "\n%s=%s", names[i], settings_get(job->settings, names[i]));
	buf_add_char(&job->out, '\n');
	/* For `owner add > FILE`. If the file is another user's, --secrets asks for the chmod. */
	private_restrict(FD_OUT);
	return job_flush(job, err);
}

static int
add(struct job *job, struct error *err)
{
	bool is_new = option_value(job->invocation, "existing") == NULL, existed;
	struct settings *settings = job->settings;
	struct error cleanup_err;
	const char *id;

	if (is_new) {
		secrets_make_owner(settings);
		secrets_make_access(settings);
	}
	if (secrets_register_owner(settings, job->config.data_folder.data, err) != 0)
		return -1;
	id = settings_get(settings, SETTING_OWNER_ID);
	if (is_new && print_secrets(job, err) != 0) {
		/* Nobody has its key, so the owner is of no use. */
		(void)keyring_remove(job->config.data_folder.data, id, &existed, &cleanup_err);
		return -1;
	}
	log_line("added the owner %s in %s", id, job->config.data_folder.data);
	return 0;
}

static void
add_row(struct buf *out, struct db *db, struct span id, const char *key_place)
{
	char owner[OWNER_ID_SIZE] = "", updated[TIMESTAMP_SIZE] = "never";
	int64_t updated_at;

	memcpy(owner, id.data, span_head(id, sizeof(owner) - 1).len);
	if ((updated_at = owner_updated_at(db, owner)) != 0)
		timestamp_format(updated, updated_at);
	buf_printf(out, "%-22s  %-9s  %6lld  %8lld  %9lld  %s\n", owner, key_place,
	    (long long)owner_tokens(db, owner), (long long)owner_profiles(db, owner),
	    (long long)owner_bytes(db, owner, clock_unix_ms()), updated);
}

static void
add_rows(struct buf *out, struct db *db, struct span with_keys)
{
	struct buf with_data = {0};
	struct span rest, id;

	buf_add_text(
	    out, "OWNER                   WRITE KEY  TOKENS  PROFILES      BYTES  UPDATED\n");
	for (rest = with_keys; span_next_line(&rest, &id);)
		add_row(out, db, id, "here");
	db_query(db, "SELECT id FROM owners", NULL);
	while (db_next(db))
		buf_printf(&with_data, "%.*s\n", SPAN_ARGS(db_column_text(db, 0)));
	for (rest = buf_span(&with_data); span_next_line(&rest, &id);)
		if (span_find(with_keys, id) == SPAN_NOT_FOUND)
			add_row(out, db, id, "elsewhere");
}

static int
list(struct job *job, struct error *err)
{
	struct buf with_keys = {0};
	struct db *db;

	if (keyring_list(job->config.data_folder.data, &with_keys, err) != 0)
		return -1;
	db = store_read(job->store);
	add_rows(&job->out, db, buf_span(&with_keys));
	return store_end(job->store, db, err);
}

/* The key goes first, so that the owner cannot write again in between. */
static int
remove_owner(struct job *job, struct error *err)
{
	const char *id = job->invocation->operands[1];
	bool had_key, had_data;
	struct db *db;

	if (keyring_remove(job->config.data_folder.data, id, &had_key, err) != 0)
		return -1;
	db = store_write(job->store);
	had_data = owner_delete(db, id);
	if (store_end(job->store, db, err) != 0)
		return -1;
	if (!had_key && !had_data)
		return fail(err, ERR_NOT_FOUND,
		    "%s has no such owner. `getbased-relay owner list` shows those that it has.",
		    job->config.data_folder.data);
	buf_printf(&job->out, "Removed the owner %s, with all its tokens and data.\n", id);
	return 0;
}

static const struct action {
	const char *name;
	size_t operands;
	int (*run)(struct job *job, struct error *err);
} actions[] = {{"add", 1, add}, {"list", 1, list}, {"remove", 2, remove_owner}};

static const struct action *
find_action(const struct invocation *invocation)
{
	for (size_t i = 0; i < COUNT_OF(actions); i++)
		if (strcmp(invocation->operands[0], actions[i].name) == 0 &&
		    invocation->operand_count == actions[i].operands)
			return &actions[i];
	return NULL;
}

static int
owner(struct job *job, struct error *err)
{
	if (config_load(&job->config, job->settings, err) != 0 ||
	    store_open(&job->store, job->config.data_folder.data, err) != 0)
		return -1;
	return find_action(job->invocation)->run(job, err);
}

static int
run(const struct invocation *invocation)
{
	const struct action *action = find_action(invocation);

	if (action == NULL)
		return usage_error(invocation, "Say one of: add, list, remove ID.");
	if (action->run != add && option_value(invocation, "existing") != NULL)
		return usage_error(invocation, "--existing goes only with add.");
	if (action->run == remove_owner && !owner_id_valid(invocation->operands[1]))
		return usage_error(
		    invocation, "An owner's id is the 22 characters that list shows.");
	return job_run(invocation, owner);
}

const struct command owner_command = {
    .name = "owner",
    .operands = "add | list | remove ID",
    .summary = "Manage who may write to this gateway",
    .details =
        "Run it as the server's user, with its CONTEXT_DATA_DIR. It needs no restart.\n"
        "add prints a new owner's secrets, once: `owner add > FILE` keeps them for --secrets.\n"
        "remove deletes an owner's write key, tokens, contexts and proposals.",
    .min_operands = 1,
    .max_operands = 2,
    .options = {{"existing", NULL, "add the owner in " SETTING_OWNER_ID " and " SETTING_WRITE_KEY},
        SECRETS_OPTION},
    .run = run,
};
