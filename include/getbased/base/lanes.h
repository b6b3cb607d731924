/*
 * Sixteen bytes at once, for the few loops that go over a whole reply. The compiler picks the CPU's
 * instructions. A comparison gives marks: all bits set in each byte for which it holds.
 */
#ifndef GETBASED_BASE_LANES_H
#define GETBASED_BASE_LANES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef uint8_t lanes __attribute__((vector_size(16)));
typedef int8_t lane_marks __attribute__((vector_size(sizeof(lanes))));

static inline lanes
lanes_load(const char *bytes)
{
	lanes loaded;

	memcpy(&loaded, bytes, sizeof(loaded));
	return loaded;
}

/* The place of the first mark, or sizeof(lanes). */
static inline size_t
lanes_first(lane_marks marks)
{
	uint64_t halves[2];

	_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the first byte is the lowest");
	memcpy(halves, &marks, sizeof(halves));
	if ((halves[0] | halves[1]) == 0)
		return sizeof(lanes);
	return (size_t)(halves[0] != 0 ? __builtin_ctzll(halves[0])
	                               : 64 + __builtin_ctzll(halves[1])) /
	    8;
}

#endif
