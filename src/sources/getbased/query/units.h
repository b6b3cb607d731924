/* The app's own conversions, by a marker's name and the unit on its line. */
#ifndef GETBASED_SOURCES_GETBASED_QUERY_UNITS_H
#define GETBASED_SOURCES_GETBASED_QUERY_UNITS_H

#include "sources/getbased/record/marker.h"

enum conversion_kind {
	CONVERSION_NONE,    /* none was asked for, or the unit is the wanted one */
	CONVERSION_UNKNOWN, /* the name and unit are in no row, so it stays as it is */
	CONVERSION_MADE,
};

/* wanted = (written - before) * times / over + after */
struct conversion {
	enum conversion_kind kind;
	struct span unit; /* of the numbers as they are to be shown */
	double before, times, over, after;
	bool one_place;
	bool is_fraction; /* of a marker named "... %": 0.14 stands for 14 % */
};

/* UNITS_UNKNOWN asks for no conversion. */
struct conversion conversion_find(
    const struct marker *marker, const struct header *header, enum unit_system wanted);

/* Whether it may be Total T3 as the app shows it in US units: in ng/ml, but labelled ng/dl. */
bool unit_is_mislabelled(const struct marker *marker, const struct header *header);

/* Whether the numbers change, and not only the unit's name. */
bool conversion_changes_numbers(const struct conversion *conversion);

/* Adds a number of the record, converted if need be, for data. */
void conversion_add(struct buf *out, const struct conversion *conversion, struct span number);
/* The same for text and pictures: a converted number has about the digits that were measured. */
void conversion_add_rounded(
    struct buf *out, const struct conversion *conversion, struct span number);

/* Adds "14" for a number that is 0.14 once converted. For a conversion with is_fraction. */
void conversion_add_percent(
    struct buf *out, const struct conversion *conversion, struct span number);

/* Converts the difference between two values. For text, it is rounded as a value is. */
double conversion_of_difference(const struct conversion *conversion, double amount, bool for_text);

#endif
