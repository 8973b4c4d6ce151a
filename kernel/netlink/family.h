/* SPDX-License-Identifier: GPL-2.0 */
/* The generic netlink family, and the commands that its table names. */
#ifndef LINMOT_NETLINK_FAMILY_H
#define LINMOT_NETLINK_FAMILY_H

#include <net/genetlink.h>
#include <net/sock.h>

#include "core/registry.h"

extern struct genl_family linmot_family;

/* Each of these runs under linmot_config_lock, with the attributes that it needs present. */

/* lifecycle.c */
int linmot_nl_bus_new(struct genl_info *info);
int linmot_nl_drive_new(struct genl_info *info, struct linmot_bus *bus);

/* control.c */
int linmot_nl_bus_scan(struct genl_info *info, struct linmot_bus *bus);
int linmot_nl_drive_found(struct genl_info *info, struct linmot_drive *drive);
int linmot_nl_drive_start(struct genl_info *info, struct linmot_drive *drive);
int linmot_nl_drive_set(struct genl_info *info, struct linmot_drive *drive);
int linmot_nl_drive_admit(struct genl_info *info, struct linmot_drive *drive);
int linmot_nl_drive_stop(struct genl_info *info, struct linmot_drive *drive);
int linmot_nl_drive_drop(struct genl_info *info, struct linmot_drive *drive);

/* batch.c */
int linmot_nl_mailbox(struct genl_info *info, struct linmot_drive *drive);
int linmot_nl_mailbox_cancel(struct genl_info *info, struct linmot_drive *drive);

/* notify.c */
struct sk_buff *linmot_notify_batch_message(const struct linmot_batch *batch);

/* report.c: the dumps take the lock themselves */
int linmot_nl_bus_get(struct genl_info *info, struct linmot_bus *bus);
int linmot_nl_drive_get(struct genl_info *info, struct linmot_drive *drive);
int linmot_nl_dump_start(struct netlink_callback *cb);
int linmot_nl_bus_dump(struct sk_buff *skb, struct netlink_callback *cb);
int linmot_nl_drive_dump(struct sk_buff *skb, struct netlink_callback *cb);

static inline u32 linmot_nl_u32(const struct genl_info *info, enum linmot_attr type, u32 fallback)
{
	return info->attrs[type] ? nla_get_u32(info->attrs[type]) : fallback;
}

static inline u64 linmot_nl_cookie(const struct genl_info *info)
{
	return info->attrs[LINMOT_A_COOKIE] ? nla_get_u64(info->attrs[LINMOT_A_COOKIE]) : 0;
}

/* How many jiffies the sender will wait for a bus thread: its socket's SO_SNDTIMEO. */
static inline long linmot_nl_timeout(const struct genl_info *info)
{
	return sock_sndtimeo(info->user_ptr[0], false);
}

#endif /* LINMOT_NETLINK_FAMILY_H */
