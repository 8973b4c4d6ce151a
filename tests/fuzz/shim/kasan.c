// SPDX-License-Identifier: GPL-2.0
/* The kernel's atomics and bit operations are assembly, and report their accesses through these. */
#include "fuzz/fuzz.h"
#include "libc.h"

bool __kasan_check_read(const void *address, unsigned int size)
{
	fuzz_assert(!__asan_region_is_poisoned(address, size));
	return true;
}

bool __kasan_check_write(const void *address, unsigned int size)
{
	return __kasan_check_read(address, size);
}
