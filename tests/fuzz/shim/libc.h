/* SPDX-License-Identifier: GPL-2.0 */
/* The C library's headers cannot be mixed with the kernel's. */
#ifndef LINMOT_TESTS_FUZZ_SHIM_LIBC_H
#define LINMOT_TESTS_FUZZ_SHIM_LIBC_H

#include <linux/types.h>

void *malloc(size_t size);
void *calloc(size_t count, size_t size);
void free(void *object);
const void *__asan_region_is_poisoned(const void *start, size_t size);

#endif
