/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOT_TESTS_FUZZ_H
#define LINMOT_TESTS_FUZZ_H

#ifdef __KERNEL__
#include <linux/types.h>
#else
#include <stddef.h>
#include <stdint.h>
#endif

/* libFuzzer calls this with each input. It returns 0; a finding is a crash. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A property that must hold for every input. */
#define fuzz_assert(condition)            \
	do {                              \
		if (!(condition))         \
			__builtin_trap(); \
	} while (0)

#endif
