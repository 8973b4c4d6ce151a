/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Little-endian values at any address, and a hash of bytes. */
#ifndef LINMOT_COMMON_BYTES_H
#define LINMOT_COMMON_BYTES_H

#include <stddef.h>
#include <stdint.h>

static inline uint16_t linmot_get_le16(const uint8_t *bytes)
{
	return (uint16_t)(bytes[0] | bytes[1] << 8);
}

static inline uint32_t linmot_get_le32(const uint8_t *bytes)
{
	return linmot_get_le16(bytes) | (uint32_t)linmot_get_le16(bytes + 2) << 16;
}

static inline void linmot_put_le16(uint8_t *bytes, uint16_t value)
{
	bytes[0] = (uint8_t)value;
	bytes[1] = (uint8_t)(value >> 8);
}

static inline void linmot_put_le32(uint8_t *bytes, uint32_t value)
{
	linmot_put_le16(bytes, (uint16_t)value);
	linmot_put_le16(bytes + 2, (uint16_t)(value >> 16));
}

#define HASH_START UINT64_C(0xcbf29ce484222325)

/* FNV-1a, to notice changes and not attacks. */
static inline uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		hash = (hash ^ ((const uint8_t *)bytes)[i]) * UINT64_C(0x100000001b3);
	return hash;
}

#endif
