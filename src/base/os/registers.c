#include "getbased/base/os/registers.h"

/* An assembler instruction, repeated with each number in place of \n. */
#define FOR_0_TO_15(line) ".irp n,0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15\n" line "\n.endr\n"
#define FOR_16_TO_31(line) \
	".irp n,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31\n" line "\n.endr\n"

static void
zero_vector_registers(void)
{
#if defined(__x86_64__)
	if (__builtin_cpu_supports("avx512f"))
		__asm__ volatile(FOR_16_TO_31("vpxord %zmm\\n, %zmm\\n, %zmm\\n"));
	if (__builtin_cpu_supports("avx"))
		__asm__ volatile("vzeroall");
	else
		__asm__ volatile(FOR_0_TO_15("pxor %xmm\\n, %xmm\\n"));
	/* On Windows callers own xmm6 to xmm15, so the compiler is told to put those back. */
	__asm__ volatile(
	    ""
	    :
	    :
	    : "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15");
#elif defined(__aarch64__)
	/* Callers own the lower halves of v8 to v15, so the compiler is told to put those back. */
	__asm__ volatile(FOR_0_TO_15("movi v\\n\\().16b, #0") FOR_16_TO_31("movi v\\n\\().16b, #0")
	                 :
	                 :
	                 : "v8", "v9", "v10", "v11", "v12", "v13", "v14", "v15");
#endif
}

void
registers_wipe(void)
{
	/* Across a call that it cannot see into, the compiler keeps nothing in those registers. */
	void (*volatile unseen)(void) = zero_vector_registers;

	unseen();
}
