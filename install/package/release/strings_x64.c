/*
 * Linked before musl on x86-64. musl's own versions of these go a byte or a word at a time, which
 * made them a fifth of a call. They run before the stack protector is set up, so they go without.
 */
#include <emmintrin.h>
#include <stddef.h>
#include <stdint.h>

#define BLOCK sizeof(__m128i)
#define STRIDE (4 * BLOCK)
#define ALL_EQUAL 0xffffU

size_t strlen(const char *text);
void *memchr(const void *bytes, int byte, size_t size);
int memcmp(const void *left, const void *right, size_t size);
void *memmove(void *target, const void *source, size_t size);
void *memcpy(void *target, const void *source, size_t size);

static __m128i
load(const unsigned char *from)
{
	return _mm_loadu_si128((const __m128i_u *)from);
}

static void
store(unsigned char *to, __m128i block)
{
	_mm_storeu_si128((__m128i_u *)to, block);
}

/* One bit for each byte that is the same in both. */
static unsigned
equal_bits(__m128i left, __m128i right)
{
	return (unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(left, right));
}

static int
is_among_four(const unsigned char *blocks, __m128i wanted)
{
	__m128i found = _mm_setzero_si128();

#pragma GCC unroll 4
	for (size_t at = 0; at < STRIDE; at += BLOCK)
		found = _mm_or_si128(found, _mm_cmpeq_epi8(load(blocks + at), wanted));
	return _mm_movemask_epi8(found);
}

/*
 * The offset of the first `byte`, or `size` or more if there is none. An aligned block never
 * crosses into another page, so all of it may be read if any of it may.
 */
static size_t
find(const unsigned char *bytes, int byte, size_t size)
{
	__m128i wanted = _mm_set1_epi8((char)byte);
	size_t before = (uintptr_t)bytes % BLOCK, at = BLOCK - before;
	unsigned found = equal_bits(load(bytes - before), wanted) >> before;

	if (found != 0)
		return (size_t)__builtin_ctz(found);
	for (; at < size; at += BLOCK) {
		/* A long text goes four blocks at a time, which are aligned as one. */
		while ((uintptr_t)(bytes + at) % STRIDE == 0 && size - at > STRIDE &&
		    !is_among_four(bytes + at, wanted))
			at += STRIDE;
		if ((found = equal_bits(load(bytes + at), wanted)) != 0)
			return at + (size_t)__builtin_ctz(found);
	}
	return size;
}

size_t
strlen(const char *text)
{
	return find((const unsigned char *)text, 0, SIZE_MAX);
}

void *
memchr(const void *bytes, int byte, size_t size)
{
	size_t at = size > 0 ? find(bytes, byte, size) : 0;

	return at < size ? (unsigned char *)bytes + at : NULL;
}

int
memcmp(const void *left, const void *right, size_t size)
{
	const unsigned char *a = left, *b = right;
	size_t at = 0;

	while (size - at >= BLOCK && equal_bits(load(a + at), load(b + at)) == ALL_EQUAL)
		at += BLOCK;
	while (at < size && a[at] == b[at])
		at++;
	return at < size ? a[at] - b[at] : 0;
}

/* Moves from `width` to twice as many bytes, as a first and a last piece that may overlap. */
static inline __attribute__((always_inline)) void
move_ends(unsigned char *to, const unsigned char *from, size_t size, size_t width)
{
	uint64_t first, last;

	__builtin_memcpy(&first, from, width);
	__builtin_memcpy(&last, from + size - width, width);
	__builtin_memcpy(to, &first, width);
	__builtin_memcpy(to + size - width, &last, width);
}

/* The ends are read first and written last, so the loops need not stop exactly. */
static void
move_blocks(unsigned char *to, const unsigned char *from, size_t size)
{
	__m128i first = load(from), last = load(from + size - BLOCK);

	if ((uintptr_t)to - (uintptr_t)from >= size) {
#pragma GCC unroll 4
		for (size_t at = BLOCK - (uintptr_t)to % BLOCK; at < size - BLOCK; at += BLOCK)
			store(to + at, load(from + at));
	} else {
		for (size_t end = size - BLOCK; end > BLOCK; end -= BLOCK)
			store(to + end - BLOCK, load(from + end - BLOCK));
	}
	store(to, first);
	store(to + size - BLOCK, last);
}

void *
memmove(void *target, const void *source, size_t size)
{
	if (size >= BLOCK)
		move_blocks(target, source, size);
	else if (size >= 8)
		move_ends(target, source, size, 8);
	else if (size >= 4)
		move_ends(target, source, size, 4);
	else if (size >= 2)
		move_ends(target, source, size, 2);
	else if (size == 1)
		move_ends(target, source, size, 1);
	return target;
}

void *
memcpy(void *target, const void *source, size_t size)
{
	return memmove(target, source, size);
}
