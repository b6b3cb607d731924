/* Compares strings_x64.c with the C library, at every length and place between two closed pages. */
#include <sys/mman.h>

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define PAGE ((size_t)4096)
#define LONGEST ((size_t)220)
#define FARTHEST ((size_t)40)

size_t our_strlen(const char *text);
void *our_memchr(const void *bytes, int byte, size_t size);
int our_memcmp(const void *left, const void *right, size_t size);
void *our_memmove(void *target, const void *source, size_t size);

static unsigned char *page, model[PAGE];

static void
fill(void)
{
	for (size_t i = 0; i < PAGE; i++)
		page[i] = model[i] = (unsigned char)(i % 251 + 1);
}

static int
sign(int number)
{
	return (number > 0) - (number < 0);
}

static bool
searches_agree(size_t start, size_t size)
{
	unsigned char *bytes = page + start;

	fill();
	for (int byte = 0; byte < 256; byte++)
		if (our_memchr(bytes, byte, size) != memchr(bytes, byte, size))
			return false;
	if (our_memcmp(bytes, model + start, size) != 0)
		return false;
	for (size_t at = size; at-- > 0;) {
		bytes[at] = 0;
		if (our_strlen((char *)bytes) != at || our_memchr(bytes, 0, SIZE_MAX) != bytes + at)
			return false;
		bytes[at] = model[start + at] ^ 0x80;
		if (sign(our_memcmp(bytes, model + start, size)) !=
		    sign(memcmp(bytes, model + start, size)))
			return false;
	}
	return true;
}

static bool
moves_agree(size_t to, size_t from, size_t size)
{
	fill();
	memmove(model + to, model + from, size);
	return our_memmove(page + to, page + from, size) == page + to &&
	    memcmp(page, model, PAGE) == 0;
}

int
main(void)
{
	unsigned char *pages = mmap(NULL, 3 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (pages == MAP_FAILED || mprotect(pages + PAGE, PAGE, PROT_READ | PROT_WRITE) != 0)
		return 1;
	page = pages + PAGE;
	for (size_t size = 0; size <= LONGEST; size++) {
		for (size_t gap = 0; gap <= FARTHEST; gap++) {
			size_t end = PAGE - size, late = end - gap;

			if (!searches_agree(gap, size) || !searches_agree(late, size) ||
			    !moves_agree(gap, 0, size) || !moves_agree(0, gap, size) ||
			    !moves_agree(late, end, size) || !moves_agree(end, late, size) ||
			    !moves_agree(gap, late, size) || !moves_agree(late, gap, size)) {
				printf("wrong for %zu bytes, %zu from the edge\n", size, gap);
				return 1;
			}
		}
	}
	return 0;
}
