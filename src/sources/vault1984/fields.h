/* An entry's fields in a reply: finding them by their shape and their names, and opening one. */
#ifndef GETBASED_SOURCES_VAULT1984_FIELDS_H
#define GETBASED_SOURCES_VAULT1984_FIELDS_H

#include "credential.h"
#include "getbased/base/json/read.h"

#define MAX_FIELDS 1000

#define NO_FIELDS \
	"It has no fields, or none in the form that this program knows; the user can open it in " \
	"vault1984"

enum tier {
	TIER_PLAIN = 1,
	TIER_AGENT,
	TIER_HARDWARE,
};

/* What one reply holds of the entry that was asked for. Set the id, and zero the rest. */
struct entry {
	const char *id;
	const cJSON *record; /* the object that has this id, if any */
	bool has_others;
	const cJSON *fields[MAX_FIELDS];
	size_t count;
};

int entry_find_fields(struct entry *entry, const cJSON *reply, struct error *err);

/* Adds the id of an entry. False if this is no entry. */
bool entry_add_id(struct buf *out, const cJSON *value);

/* Sets the marks of the fields that have the name, and returns how many do. */
size_t entry_mark_named(const struct entry *entry, struct span name, bool marks[static MAX_FIELDS]);

/* Fails because no field has the name, and lists the entry's fields. Returns -1. */
int entry_fail_no_field(const struct entry *entry, struct error *err);

/* Whether the value has the shape of a field: a label, and a value or a tier. */
bool is_field(const cJSON *value);

/* A tier that is not understood counts as the highest. */
enum tier field_tier(const cJSON *field);

void field_add_name(struct buf *out, const cJSON *field);
void field_append_name(struct error *err, const cJSON *field);

/* Returns why this credential cannot read the field, or NULL. */
const char *field_why_unreadable(const cJSON *field, const struct vault1984_credential *credential);

/* Fills an empty buffer with a value of tier 2. */
int field_open(struct buf *out, const cJSON *field, const struct vault1984_credential *credential,
    struct error *err);

#endif
