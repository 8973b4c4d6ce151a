/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOT_COMMON_BASE_H
#define LINMOT_COMMON_BASE_H

#include <stddef.h>
#include <stdlib.h>

#define ARRAY_SIZE(array)		    (sizeof(array) / sizeof((array)[0]))
#define container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

#define __cleanup(function)   __attribute__((cleanup(function)))
#define __printf(text, first) __attribute__((format(printf, text, first)))

static inline void free_indirect(void *pointer)
{
	free(*(void **)pointer);
}

#define __autofree __cleanup(free_indirect)

#endif
