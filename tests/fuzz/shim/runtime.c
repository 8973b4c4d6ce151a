// SPDX-License-Identifier: GPL-2.0
/*
 * The module's state machines are fuzzed as a user program, compiled against the user-mode
 * kernel's own headers. These are the kernel functions that those headers call. All are weak, so
 * that a target can bring its own.
 */
#include <linux/bitmap.h>
#include <linux/bug.h>
#include <linux/list.h>
#include <linux/netlink.h>
#include <linux/printk.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <net/netlink.h>

#include "fuzz/fuzz.h"
#include "libc.h"

__weak kmem_buckets kmalloc_caches[NR_KMALLOC_TYPES];

__weak void *__kmalloc_noprof(size_t size, gfp_t flags)
{
	return flags & __GFP_ZERO ? calloc(1, size) : malloc(size);
}

__weak void *__kmalloc_cache_noprof(struct kmem_cache *s, gfp_t flags, size_t size)
{
	return __kmalloc_noprof(size, flags);
}

__weak void *__kmalloc_large_noprof(size_t size, gfp_t flags)
{
	return __kmalloc_noprof(size, flags);
}

__weak void kfree(const void *objp)
{
	free((void *)objp);
}

__weak void warn_slowpath_fmt(const char *file, const int line, unsigned int taint, const char *fmt,
			      ...)
{
	__builtin_trap();
}

__weak int _printk(const char *fmt, ...)
{
	return 0;
}

/* The stand-in core passes no attributes. */
__weak int __nla_parse(struct nlattr **tb, int maxtype, const struct nlattr *head, int len,
		       const struct nla_policy *policy, unsigned int validate,
		       struct netlink_ext_ack *extack)
{
	__builtin_trap();
}

__weak void do_trace_netlink_extack(const char *msg)
{
}

__weak bool __list_add_valid_or_report(struct list_head *new, struct list_head *prev,
				       struct list_head *next)
{
	fuzz_assert(next->prev == prev && prev->next == next);
	fuzz_assert(prev != new);
	fuzz_assert(next != new);
	return true;
}

__weak bool __list_del_entry_valid_or_report(struct list_head *entry)
{
	fuzz_assert(entry->prev->next == entry && entry->next->prev == entry);
	return true;
}

__weak unsigned long _find_next_bit(const unsigned long *addr, unsigned long nbits,
				    unsigned long start)
{
	while (start < nbits && !test_bit(start, addr))
		start++;
	return start < nbits ? start : nbits;
}

__weak unsigned long _find_first_bit(const unsigned long *addr, unsigned long size)
{
	return _find_next_bit(addr, size, 0);
}

__weak void *memchr_inv(const void *s, int c, size_t n)
{
	const u8 *byte;

	for (byte = s; n; byte++, n--) {
		if (*byte != (u8)c)
			return (void *)byte;
	}
	return NULL;
}

__weak ssize_t sized_strscpy(char *to, const char *from, size_t size)
{
	size_t length;

	if (!size)
		return -E2BIG;
	length = strnlen(from, size - 1);
	memcpy(to, from, length);
	to[length] = '\0';
	return from[length] ? -E2BIG : length;
}
