/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The sockets to linmot.ko, which may be unloaded and loaded again at any time. */
#ifndef LINMOTD_NETLINK_H
#define LINMOTD_NETLINK_H

#include <linux/genetlink.h>
#include <linux/linmot_netlink.h>
#include <netlink/attr.h>
#include <netlink/msg.h>
#include <stdbool.h>

#include "common/base.h"

/* A message of the kernel. Its attributes have the types and least sizes that the ABI gives. */
struct netlink_message {
	const struct nlmsghdr *header;
	uint8_t command;
	struct nlattr *attributes[LINMOT_A_MAX + 1];
};

/* All are called from the loop, and not in a task. */
struct netlink_handlers {
	void (*event)(const struct netlink_message *message);
	/* The module came or went, or events were lost. */
	void (*changed)(bool module_gone);
	/* @message is NULL for a refusal, and @sequence is 0 when all batches are lost. */
	void (*batch)(uint32_t sequence, const struct netlink_message *message, int error);
};

int netlink_open(const struct netlink_handlers *handlers);
void netlink_close(void);

/* Finds the module and joins its events, if that is not done yet. */
int netlink_attach(void);

/* A request for a drive or a bus, or with neither a dump. NULL without memory. */
struct nl_msg *netlink_new(enum linmot_cmd command, const char *bus, const char *drive);

/*
 * Sends @request, which may be NULL, and passes each reply to @reply, which makes no requests. A
 * refusal's text is the kernel's. Waits, if the command waits for a bus's thread (docs/kernel-abi.md).
 */
int netlink_request(struct nl_msg *request,
		    int (*reply)(const struct netlink_message *message, void *data), void *data);

/* Sends a mailbox batch. Its end, or refusal, reaches the handler with *@sequence. */
int netlink_send_batch(struct nl_msg *request, uint32_t *sequence);

uint32_t netlink_u32(const struct netlink_message *message, enum linmot_attr type);
uint64_t netlink_u64(const struct netlink_message *message, enum linmot_attr type);
const char *netlink_string(const struct netlink_message *message, enum linmot_attr type);
void netlink_identity(const struct netlink_message *message, struct linmot_identity *identity);

/* Adds an attribute unless @value is CONFIG_UNSET. */
int netlink_put_optional(struct nl_msg *request, enum linmot_attr type, uint32_t value);

#define netlink_for_each(attribute, message, rest) \
	nlmsg_for_each_attr(attribute, (struct nlmsghdr *)(message)->header, GENL_HDRLEN, rest)

static inline void netlink_free(struct nl_msg **request)
{
	nlmsg_free(*request);
}

#define __autorequest __cleanup(netlink_free)

/* Adds LINMOT_A_PARAMS with what the bus type's @put, which may be NULL, gives for @object. */
#define put_params(request, put, object)                                                       \
	({                                                                                     \
		struct nlattr *nest = (put) ? nla_nest_start(request, LINMOT_A_PARAMS) : NULL; \
		int put_ret = nest ? (put)(object, request) : 0;                               \
                                                                                               \
		if (nest)                                                                      \
			nla_nest_end(request, nest);                                           \
		put_ret < 0 ? put_ret : 0;                                                     \
	})

#endif
