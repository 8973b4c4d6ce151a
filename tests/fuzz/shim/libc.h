/* SPDX-License-Identifier: GPL-2.0 */
/* The C library's headers cannot be mixed with the kernel's. */
#ifndef LINMOT_TESTS_FUZZ_SHIM_LIBC_H
#define LINMOT_TESTS_FUZZ_SHIM_LIBC_H

#include <linux/types.h>

void *malloc(size_t size);
void *calloc(size_t count, size_t size);
void free(void *object);
ssize_t read(int fd, void *buffer, size_t size);
__printf(1, 2) int printf(const char *format, ...);
const void *__asan_region_is_poisoned(const void *start, size_t size);

#endif
