/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that a bus protocol and the core know of each other.
 *
 * "Locked" calls run under the bus's lock, in the bus thread or in the receive path, and must not
 * sleep or print. Slow paths never take that lock: the core hands their work to the bus thread.
 * Times are CLOCK_MONOTONIC in ns.
 */
#ifndef LINMOT_CORE_PROTOCOL_H
#define LINMOT_CORE_PROTOCOL_H

#include <linux/linmot_netlink.h>
#include <linux/types.h>

struct linmot_bus;
struct linmot_drive;
struct net_device;
struct netlink_ext_ack;
struct nlattr;

#define LINMOT_PROTOCOL_COUNTERS_MAX 24
#define LINMOT_START_PARAMS_MAX	     256

/**
 * struct linmot_frames - the lengths of a drive's cyclic data; 0 for a frame that is not used
 * @input: from the drive
 * @output: to the drive
 */
struct linmot_frames {
	u16 input[LINMOT_FRAMES_MAX];
	u16 output[LINMOT_FRAMES_MAX];
};

/**
 * struct linmot_transfer - the mailbox request whose turn it is
 * @request: checked against the limits and linmot_protocol_ops.request_kinds
 * @data: to send
 * @size: its length
 * @reply: room for request.reply_size bytes
 * @reply_size: set by the protocol: how many came
 * @result: set by the core
 */
struct linmot_transfer {
	struct linmot_request request;
	const u8 *data;
	u16 size;
	u8 *reply;
	u16 reply_size;
	struct linmot_reply result;
};

/**
 * struct linmot_protocol_ops - one bus protocol
 * @node_min: lowest address of a drive
 * @node_max: highest
 * @interface_type: ARPHRD_ETHER or ARPHRD_CAN
 * @request_kinds: BIT() of each &enum linmot_request_kind that the protocol carries; the core
 *	does the configuration module
 * @order_unknown: The byte order is a setting of the drive, under which the idle control word could
 *	be read as another. Until the drive is admitted it is sent 0 instead.
 * @bus_size: zeroed bytes behind linmot_bus_priv()
 * @drive_size: zeroed bytes behind linmot_drive_priv()
 * @bus_counters: names of the protocol's counters, NULL-terminated; optional
 * @drive_counters: the same for each drive
 * @bus_init: May sleep. Parses %LINMOT_A_PARAMS, which may be NULL, before the thread runs.
 * @attach: May sleep; RTNL held. Takes the interface, and hooks the receive path.
 * @detach: May sleep; RTNL held. Unhooks the receive path, and waits for an RCU grace period. After
 *	that the next locked call is a @drive_reset or the @link_down, if they are still to come.
 * @link_up: Locked. The interface can send. The state is %LINMOT_BUS_STARTING.
 * @link_down: Locked; optional. It no longer can, or is detached. Every drive has had its reset.
 * @sync: Locked; optional. At the deadline, before anything else: sends the time-critical frame.
 * @cycle: Locked. After @sync, once every drive's outputs are settled. Like @sync and @alarm it
 *	is called only between @link_up and @link_down.
 * @alarm: Locked; optional. The time of linmot_bus_set_alarm() has come.
 * @scan: Locked; optional. Begins a scan of a running bus; one at a time. The scan is over, with
 *	no call, when the bus stops running.
 * @drive_init: May sleep; optional. Parses %LINMOT_A_PARAMS into the drive's own data. May refuse.
 * @drive_add: Locked. The address is free among the drives.
 * @drive_remove: Locked. After @drive_reset; the protocol forgets the drive.
 * @drive_found: Locked; only where user space finds the drives. It has found this absent one on
 *	the running bus. May refuse, with a static message.
 * @start_parse: May sleep; optional. Parses %LINMOT_A_PARAMS of a start into @parsed, which has
 *	%LINMOT_START_PARAMS_MAX zeroed bytes. Touches nothing else.
 * @drive_start: Locked. Brings a found drive to cyclic exchange. May refuse, with a static message.
 * @drive_reset: Locked. The drive is lost, also by the protocol's own linmot_drive_lost(), and
 *	its transfer is gone. No frame with its old outputs may be sent any more. The protocol
 *	looks for it again. After %LINMOT_LOSS_STOP_IGNORED it first withholds what feeds that
 *	drive's own supervision, for long enough to trip it.
 * @transfer_abort: Locked; needed with @request_kinds. The transfer that linmot_transfer_next()
 *	gave out has timed out, and must not be touched after this call.
 */
struct linmot_protocol_ops {
	u16 node_min;
	u16 node_max;
	u16 interface_type;
	u32 request_kinds;
	bool order_unknown;
	size_t bus_size;
	size_t drive_size;
	const char *const *bus_counters;
	const char *const *drive_counters;

	int (*bus_init)(struct linmot_bus *bus, const struct nlattr *params,
			struct netlink_ext_ack *extack);
	int (*attach)(struct linmot_bus *bus, struct net_device *dev,
		      struct netlink_ext_ack *extack);
	void (*detach)(struct linmot_bus *bus, struct net_device *dev);
	void (*link_up)(struct linmot_bus *bus, u64 now_ns);
	void (*link_down)(struct linmot_bus *bus);

	void (*sync)(struct linmot_bus *bus, u64 due_ns);
	void (*cycle)(struct linmot_bus *bus, u64 due_ns);
	void (*alarm)(struct linmot_bus *bus, u64 now_ns);
	void (*scan)(struct linmot_bus *bus);

	int (*drive_init)(struct linmot_drive *drive, const struct nlattr *params,
			  struct netlink_ext_ack *extack);
	void (*drive_add)(struct linmot_drive *drive);
	void (*drive_remove)(struct linmot_drive *drive);
	int (*drive_found)(struct linmot_drive *drive, const struct linmot_identity *identity,
			   struct netlink_ext_ack *extack);
	int (*start_parse)(void *parsed, const struct nlattr *params,
			   struct netlink_ext_ack *extack);
	int (*drive_start)(struct linmot_drive *drive, const struct linmot_frames *frames,
			   const void *parsed, struct netlink_ext_ack *extack);
	void (*drive_reset)(struct linmot_drive *drive, enum linmot_loss loss);
	void (*transfer_abort)(struct linmot_drive *drive);
};

/* What the folder @name defines, so that the table of buses needs none of its headers. */
#define linmot_protocol_ops_of(name)                                         \
	({                                                                   \
		extern const struct linmot_protocol_ops linmot_##name##_ops; \
		&linmot_##name##_ops;                                        \
	})

/* Tells a netlink request's sender why, and is @error. */
#define linmot_refuse(extack, error, message)    \
	({                                       \
		NL_SET_ERR_MSG(extack, message); \
		(error);                         \
	})

/* These never change, and need no lock. */
void *linmot_bus_priv(struct linmot_bus *bus);
u32 linmot_bus_cycle_ns(const struct linmot_bus *bus);
void *linmot_drive_priv(struct linmot_drive *drive);
struct linmot_bus *linmot_drive_bus(const struct linmot_drive *drive);
u32 linmot_drive_node(const struct linmot_drive *drive);

/* For the receive path, in softirq. While the link is down it returns false and holds nothing. */
bool linmot_bus_enter(struct linmot_bus *bus);
void linmot_bus_leave(struct linmot_bus *bus);

/* All that follows is locked. */

/* The running cycle's number. */
u64 linmot_bus_cycle(const struct linmot_bus *bus);
/* Any state from STARTING on. Leaving RUNNING loses every drive. */
void linmot_bus_set_state(struct linmot_bus *bus, enum linmot_bus_state state, u32 detail);
/* One alarm for each bus; 0 cancels it, as a new cycle does. Moving it later is cheap. */
void linmot_bus_set_alarm(struct linmot_bus *bus, u64 at_ns);
/* The inputs are in: write every drive's sample and wake programs. Else done at the next cycle. */
void linmot_bus_publish(struct linmot_bus *bus);
/* @counter is an index into linmot_protocol_ops.bus_counters. */
void linmot_bus_count(struct linmot_bus *bus, unsigned int counter);
void linmot_bus_scan_result(struct linmot_bus *bus, u32 node,
			    const struct linmot_identity *identity);
void linmot_bus_scan_done(struct linmot_bus *bus);

/* ABSENT to FOUND. From here on the protocol serves the mailbox. */
void linmot_drive_found(struct linmot_drive *drive, const struct linmot_identity *identity);
/* STARTING to EXCHANGING, which the core delays until every input frame has come once. */
void linmot_drive_running(struct linmot_drive *drive);
/* Any state to ABSENT. Calls linmot_protocol_ops.drive_reset before it returns. */
void linmot_drive_lost(struct linmot_drive *drive, enum linmot_loss loss, u32 detail);
/* @step is static text that goes on from "waiting for", or "". */
void linmot_drive_set_step(struct linmot_drive *drive, const char *step);
/* An emergency or error entry; the first 48 bytes are passed on. */
void linmot_drive_error(struct linmot_drive *drive, const void *data, size_t size);
void linmot_drive_count(struct linmot_drive *drive, unsigned int counter);

/* From the start on: this cycle's bytes of output frame @frame, as long as the start said. */
const u8 *linmot_drive_output(const struct linmot_drive *drive, unsigned int frame);
/* Takes an input frame. -EMSGSIZE, and nothing taken, if it is shorter than the start said. */
int linmot_drive_input(struct linmot_drive *drive, unsigned int frame, const u8 *data, size_t size);
/* The drive has reported all that is expected of it in a cycle. */
void linmot_drive_fresh(struct linmot_drive *drive);

/* The drive's next request, given out once, or NULL. It is cheap, and meant to be polled. */
struct linmot_transfer *linmot_transfer_next(struct linmot_drive *drive);
/* Ends that request. @error is 0 or a negative errno of struct linmot_reply. */
void linmot_transfer_done(struct linmot_drive *drive, int error, u32 code);

#endif /* LINMOT_CORE_PROTOCOL_H */
