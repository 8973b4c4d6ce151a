/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef SIM_UTIL_H
#define SIM_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/param.h>

#define ARRAY_SIZE(a)			(sizeof(a) / sizeof((a)[0]))
#define BIT(n)				(1U << (n))
#define container_of(ptr, type, member) ((type *)((char *)(ptr)-offsetof(type, member)))
#define SIM_PRINTF(text, first)		__attribute__((__format__(__printf__, text, first)))

#define NS_PER_US UINT64_C(1000)
#define NS_PER_MS UINT64_C(1000000)
#define NS_PER_S  UINT64_C(1000000000)

static inline uint16_t sim_get_le16(const uint8_t *p)
{
	return (uint16_t)(p[0] | p[1] << 8);
}

static inline uint32_t sim_get_le32(const uint8_t *p)
{
	return sim_get_le16(p) | (uint32_t)sim_get_le16(p + 2) << 16;
}

static inline void sim_put_le16(uint8_t *p, uint16_t value)
{
	p[0] = (uint8_t)value;
	p[1] = (uint8_t)(value >> 8);
}

static inline void sim_put_le32(uint8_t *p, uint32_t value)
{
	sim_put_le16(p, (uint16_t)value);
	sim_put_le16(p + 2, (uint16_t)(value >> 16));
}

/* For both, @size is 1, 2 or 4. */
static inline uint32_t sim_get_le(const uint8_t *p, size_t size)
{
	if (size == sizeof(uint32_t))
		return sim_get_le32(p);
	return size == sizeof(uint16_t) ? sim_get_le16(p) : *p;
}

static inline void sim_put_le(uint8_t *p, uint32_t value, size_t size)
{
	if (size == sizeof(uint32_t))
		sim_put_le32(p, value);
	else if (size == sizeof(uint16_t))
		sim_put_le16(p, (uint16_t)value);
	else
		*p = (uint8_t)value;
}

/* Decimal or 0x-prefixed. Returns -EINVAL for NULL or other text, -ERANGE outside the bounds. */
int sim_parse_int(const char *text, int64_t min, int64_t max, int64_t *value);

/* A number with us, ms or s; a bare number counts milliseconds. At most an hour. */
int sim_parse_duration(const char *text, uint64_t *duration_ns);

/* Zeroed memory. A test tool has no use for going on without it, so this exits on failure. */
void *sim_alloc(size_t size);

/* One line on standard error. */
void sim_log(const char *format, ...) SIM_PRINTF(1, 2);

#endif
