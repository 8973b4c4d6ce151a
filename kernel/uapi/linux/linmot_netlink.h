/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The generic netlink family that creates buses and drives, starts them and carries the mailbox.
 *
 * A socket sees the buses of its own network namespace. All commands but the two GETs need
 * CAP_NET_ADMIN. Refusals come with an extended acknowledgement that says why. A command that waits
 * for a bus's thread fails with ETIMEDOUT after the socket's SO_SNDTIMEO, and can be sent again.
 */
#ifndef _UAPI_LINUX_LINMOT_NETLINK_H
#define _UAPI_LINUX_LINMOT_NETLINK_H

#include <linux/linmot.h>
#include <linux/types.h>

#define LINMOT_GENL_NAME	 "linmot"
#define LINMOT_GENL_VERSION	 1
#define LINMOT_GENL_GROUP_EVENTS "events"

/**
 * enum linmot_cmd - commands, with their attributes; those in brackets are optional
 * @LINMOT_CMD_UNSPEC: unused
 * @LINMOT_CMD_BUS_NEW: BUS, PROTOCOL, INTERFACE, CYCLE_NS, [PHASE_NS, SPIN_NS, CPU, PRIORITY,
 *	COOKIE, PARAMS]. The interface need not exist yet.
 * @LINMOT_CMD_BUS_DEL: BUS. Stops and removes its drives first.
 * @LINMOT_CMD_BUS_GET: BUS, or a dump. Replies with what BUS_NEW took but PARAMS, and BUS_STATE,
 *	[IFINDEX], THREAD, COUNTER and HISTOGRAM.
 * @LINMOT_CMD_BUS_SCAN: BUS. Asks every address that is not a drive's. %LINMOT_EVENT_SCAN_RESULT
 *	and %LINMOT_EVENT_SCAN_DONE follow.
 * @LINMOT_CMD_DRIVE_NEW: BUS, DRIVE, NODE, [WATCHDOG_US, RING_SLOTS, QUEUE_SLOTS, COOKIE, PARAMS]
 * @LINMOT_CMD_DRIVE_DEL: DRIVE. Stops it first.
 * @LINMOT_CMD_DRIVE_GET: DRIVE, or a dump. Replies with what DRIVE_NEW took but PARAMS, and
 *	DEVICE, LINK, SESSION, LOSS, DETAIL, STEP, [IDENTITY], STOP_CAUSE, [OWNER] and COUNTER.
 * @LINMOT_CMD_DRIVE_FOUND: DRIVE, IDENTITY. From %LINMOT_LINK_ABSENT to %LINMOT_LINK_FOUND, on a bus
 *	whose drives user space finds. EAGAIN while the drive's own supervision has yet to trip.
 * @LINMOT_CMD_DRIVE_START: DRIVE, SESSION, MAP, INPUT_FRAMES, OUTPUT_FRAMES, IDLE, STOP_KEEP,
 *	STOP_SET, [STOPPED, STOP_TIMEOUT_MS, FAULTED, TRAITS, PARAMS]. From %LINMOT_LINK_FOUND.
 * @LINMOT_CMD_DRIVE_ADMIT: DRIVE, SESSION. From %LINMOT_LINK_EXCHANGING to %LINMOT_LINK_ONLINE.
 * @LINMOT_CMD_DRIVE_STOP: DRIVE. Stops it as the watchdog would, whoever owns it.
 * @LINMOT_CMD_DRIVE_DROP: DRIVE, [SESSION]. Treats it as lost, so that it is found again.
 * @LINMOT_CMD_MAILBOX: DRIVE, COOKIE, one REQUEST or more, [SESSION]. Acknowledged when queued.
 *	A drive's batches run one after the other, each until its first failure.
 * @LINMOT_CMD_MAILBOX_CANCEL: DRIVE, [COOKIE]. That batch, or all, end before their next request.
 * @LINMOT_CMD_MAILBOX_DONE: from the kernel to the batch's sender: DRIVE, COOKIE, and a REPLY for
 *	each request up to the first that failed. It is lost if the socket's buffer is full.
 * @LINMOT_CMD_EVENT: from the kernel to %LINMOT_GENL_GROUP_EVENTS: EVENT, BUS, [DRIVE], CYCLE,
 *	and what &enum linmot_event lists
 * @LINMOT_CMD_DRIVE_SET: DRIVE, TRAITS, [SESSION]. From %LINMOT_LINK_STARTING on. Replaces the
 *	traits from linmot_traits.max_velocity on, until the next start. Those before are ignored.
 */
enum linmot_cmd {
	LINMOT_CMD_UNSPEC,
	LINMOT_CMD_BUS_NEW,
	LINMOT_CMD_BUS_DEL,
	LINMOT_CMD_BUS_GET,
	LINMOT_CMD_BUS_SCAN,
	LINMOT_CMD_DRIVE_NEW,
	LINMOT_CMD_DRIVE_DEL,
	LINMOT_CMD_DRIVE_GET,
	LINMOT_CMD_DRIVE_FOUND,
	LINMOT_CMD_DRIVE_START,
	LINMOT_CMD_DRIVE_ADMIT,
	LINMOT_CMD_DRIVE_STOP,
	LINMOT_CMD_DRIVE_DROP,
	LINMOT_CMD_MAILBOX,
	LINMOT_CMD_MAILBOX_CANCEL,
	LINMOT_CMD_MAILBOX_DONE,
	LINMOT_CMD_EVENT,
	LINMOT_CMD_DRIVE_SET,
};

enum linmot_attr {
	LINMOT_A_UNSPEC,
	LINMOT_A_PAD,
	LINMOT_A_BUS, /* string: the bus's name, unique in its network namespace */
	LINMOT_A_DRIVE, /* string: the drive's name, unique on the host */
	LINMOT_A_COOKIE, /* u64: the sender's own, kept and given back */
	LINMOT_A_PARAMS, /* nest: the attributes of linmot_<protocol>.h */

	LINMOT_A_PROTOCOL, /* u32: enum linmot_protocol */
	LINMOT_A_INTERFACE, /* string: the name under which the bus takes its interface */
	LINMOT_A_IFINDEX, /* u32 */
	LINMOT_A_CYCLE_NS, /* u32: LINMOT_CYCLE_MIN_NS to LINMOT_CYCLE_MAX_NS */
	LINMOT_A_PHASE_NS, /* u32: cycle n is due at n * CYCLE_NS + PHASE_NS; default 0 */
	LINMOT_A_SPIN_NS, /* u32: wake this early and spin; up to a quarter cycle and 200 us */
	LINMOT_A_CPU, /* u32: default any */
	LINMOT_A_PRIORITY, /* u32: SCHED_FIFO, 1 to 99; default 80 */
	LINMOT_A_THREAD, /* u32: the bus thread's process ID */
	LINMOT_A_BUS_STATE, /* u32: enum linmot_bus_state */

	LINMOT_A_NODE, /* u32: address on the bus */
	LINMOT_A_WATCHDOG_US, /* u32: 0 is off, at most 60 s; default 100 ms or 4 cycles if longer */
	LINMOT_A_RING_SLOTS, /* u32: a power of two, 16 to 65536; default 1024 */
	LINMOT_A_QUEUE_SLOTS, /* u32: a power of two, 16 to 65536; default 512 */
	LINMOT_A_DEVICE, /* u32: the character device's number, as in st_rdev */
	LINMOT_A_LINK, /* u32: enum linmot_link */
	LINMOT_A_SESSION, /* u32: counts each time it is found; an old one gets ESTALE */
	LINMOT_A_LOSS, /* u32: enum linmot_loss */
	LINMOT_A_DETAIL, /* u32: the protocol's number that goes with LOSS or BUS_STATE */
	LINMOT_A_STEP, /* string: what the kernel waits for, for people; it may be empty */
	LINMOT_A_IDENTITY, /* struct linmot_identity */
	LINMOT_A_STOP_CAUSE, /* u32: enum linmot_stop_cause */
	LINMOT_A_OWNER, /* u32: the owner's process ID, or 0 if the asker cannot see it */

	LINMOT_A_MAP, /* array of struct linmot_map_entry, up to LINMOT_MAP_MAX */
	LINMOT_A_INPUT_FRAMES, /* array of u16: each frame's length, 0 for one not used */
	LINMOT_A_OUTPUT_FRAMES, /* the same; bytes that no entry covers are sent as zero */
	LINMOT_A_IDLE, /* struct linmot_output_data: sent from the start to the first commit */
	LINMOT_A_STOP_KEEP, /* struct linmot_output_data: the bits that a stop leaves as they are */
	LINMOT_A_STOP_SET, /* struct linmot_output_data: the bits that it then sets */
	LINMOT_A_STOPPED, /* array of struct linmot_match: any one shows that a stop is obeyed */
	LINMOT_A_STOP_TIMEOUT_MS, /* u32: how long that may take; default 500, at most 10000 */
	LINMOT_A_FAULTED, /* array of struct linmot_match: any one shows a fault */
	LINMOT_A_TRAITS, /* struct linmot_traits */

	LINMOT_A_REQUEST, /* struct linmot_request and then its data; repeats */
	LINMOT_A_REPLY, /* struct linmot_reply and then its data; repeats */

	LINMOT_A_EVENT, /* u32: enum linmot_event */
	LINMOT_A_CYCLE, /* u64: the cycle in which it happened */
	LINMOT_A_DATA, /* bytes, as the protocol's header describes them */

	LINMOT_A_COUNTER, /* nest of enum linmot_stat_attr: NAME, COUNT; repeats */
	LINMOT_A_HISTOGRAM, /* nest of enum linmot_stat_attr; repeats */

	__LINMOT_A_MAX,
	LINMOT_A_MAX = __LINMOT_A_MAX - 1
};

enum linmot_stat_attr {
	LINMOT_A_STAT_UNSPEC,
	LINMOT_A_STAT_PAD,
	LINMOT_A_STAT_NAME, /* string */
	LINMOT_A_STAT_COUNT, /* u64 */
	LINMOT_A_STAT_SUM_NS, /* u64 */
	LINMOT_A_STAT_MIN_NS, /* u32 */
	LINMOT_A_STAT_MAX_NS, /* u32 */
	LINMOT_A_STAT_BUCKETS, /* array of struct linmot_bucket, rising, empty ones left out */

	__LINMOT_A_STAT_MAX,
	LINMOT_A_STAT_MAX = __LINMOT_A_STAT_MAX - 1
};

/* @count values from @from_ns to @to_ns, both included. Netlink aligns it to 4 bytes only. */
struct linmot_bucket {
	__u32 from_ns;
	__u32 to_ns;
	__u64 count;
};

#define LINMOT_CYCLE_MIN_NS 100000
#define LINMOT_CYCLE_MAX_NS 1000000000

enum linmot_bus_state {
	LINMOT_BUS_NO_INTERFACE = 0,
	LINMOT_BUS_NO_CARRIER = 1,
	LINMOT_BUS_STARTING = 2, /* listening for another master */
	LINMOT_BUS_RUNNING = 3,
	LINMOT_BUS_CONFLICT = 4, /* silent, because there is another master */
	LINMOT_BUS_OFF = 5, /* the CAN controller has left the bus */
};

/* Why a drive last went back to LINMOT_LINK_ABSENT. */
enum linmot_loss {
	LINMOT_LOSS_NONE = 0,
	LINMOT_LOSS_SILENT = 1, /* it stopped answering */
	LINMOT_LOSS_RESTARTED = 2, /* it booted again */
	LINMOT_LOSS_LEFT_STATE = 3, /* it left cyclic exchange by itself */
	LINMOT_LOSS_BUS = 4, /* the bus stopped running; DETAIL is its enum linmot_bus_state */
	LINMOT_LOSS_DUPLICATE = 5, /* two devices have its address */
	LINMOT_LOSS_WRONG_SIZE = 6, /* its cyclic data does not fit the map */
	LINMOT_LOSS_REFUSED = 7, /* it refused a step of the start, or did not finish it */
	LINMOT_LOSS_STOP_IGNORED = 8,
	LINMOT_LOSS_REQUEST = 9, /* LINMOT_CMD_DRIVE_DROP */
};

enum linmot_event {
	LINMOT_EVENT_OVERRUN = 0, /* events of this bus were lost: dump again */
	LINMOT_EVENT_BUS_STATE = 1, /* BUS_STATE, DETAIL */
	LINMOT_EVENT_LINK = 2, /* LINK, SESSION, LOSS, DETAIL; IDENTITY when found */
	LINMOT_EVENT_STOP = 3, /* STOP_CAUSE, which is none at a re-arm */
	LINMOT_EVENT_OWNER = 4, /* the drive gained or lost an owner */
	LINMOT_EVENT_STATUS = 5, /* status, state, warnings or error changed; 100/s at most */
	LINMOT_EVENT_DRIVE_ERROR = 6, /* DATA: an emergency or error entry as the drive sent it */
	LINMOT_EVENT_SCAN_RESULT = 7, /* NODE, IDENTITY */
	LINMOT_EVENT_SCAN_DONE = 8, /* DETAIL: 0, or the errno that cut it short */
};

/* What a device says of itself when found. 0 is unknown. linmot_<protocol>.h explains @detail. */
struct linmot_identity {
	__u32 vendor;
	__u32 product;
	__u32 revision;
	__u32 serial;
	__u32 device_type;
	__u32 detail[7];
};

#define LINMOT_MAP_MAX	      64
#define LINMOT_FRAMES_MAX     4
#define LINMOT_FRAME_SIZE_MAX 256
#define LINMOT_MATCHES_MAX    8

/* On the wire a value is little-endian. Both swaps together make 32 bits big-endian. */
#define LINMOT_MAP_SWAP_BYTES (1U << 0) /* within each 16-bit word */
#define LINMOT_MAP_SWAP_WORDS (1U << 1) /* no effect below 32 bits */
#define LINMOT_MAP_SIGNED     (1U << 2) /* extend the sign of a short input */

/**
 * struct linmot_map_entry - where one value lies in the cyclic data
 * @field: &enum linmot_field. An output may have several entries, an input only one.
 * @index: which channel; for %LINMOT_FIELD_COMMAND the first byte; otherwise 0
 * @frame: which of the drive's frames in that direction, such as the PDO, from 0
 * @length: 1, 2 or 4 bytes, and no more than the field has
 * @offset: the first byte in the frame's cyclic data
 * @flags: %LINMOT_MAP_SWAP_BYTES and so on
 * @scale: inputs only: the image holds this multiple of the value; 0 means 1
 * @source: channels only: LINMOT_SOURCE_UPID() and so on
 */
struct linmot_map_entry {
	__u8 field;
	__u8 index;
	__u8 frame;
	__u8 length;
	__u16 offset;
	__u16 flags;
	__u32 scale;
	__u32 source;
};

/* True when the mapped 16-bit input @field, masked with @mask, is @value. */
struct linmot_match {
	__u16 field;
	__u16 mask;
	__u16 value;
	__u16 reserved;
};

#define LINMOT_BATCHES_MAX	  4 /* queued for one drive; more get EBUSY */
#define LINMOT_BATCH_REQUESTS_MAX 512
#define LINMOT_BATCH_BYTES_MAX	  16384 /* all data and reply_size of a batch */
#define LINMOT_REQUEST_SIZE_MAX	  4096

/**
 * enum linmot_request_kind - the channel that a request takes
 * @LINMOT_REQUEST_SDO_READ: @index and @subindex. The reply is the object's data.
 * @LINMOT_REQUEST_SDO_WRITE: the same with data. On CANopen the reply is bytes 4 to 7 of the
 *	drive's last frame.
 * @LINMOT_REQUEST_EXPLICIT: DeviceNet: @service on class @index and @instance. The data, with the
 *	attribute if the service has one, and the reply are the rest of the messages' bodies.
 * @LINMOT_REQUEST_CONFIG: the configuration module in the cyclic data: command @service on @index,
 *	with a 4-byte little-endian value as data. The kernel keeps the count, and waits while the
 *	drive says busy. The reply is status (2 bytes), index (2) and value (4), little-endian.
 *	A restart (30h) has the count 0, so another request must come between the start and it.
 */
enum linmot_request_kind {
	LINMOT_REQUEST_SDO_READ = 1,
	LINMOT_REQUEST_SDO_WRITE = 2,
	LINMOT_REQUEST_EXPLICIT = 3,
	LINMOT_REQUEST_CONFIG = 4,
};

/**
 * struct linmot_request - one acyclic request
 * @kind: &enum linmot_request_kind
 * @service: see there; otherwise 0
 * @index: see there
 * @instance: see there; otherwise 0
 * @subindex: see there; otherwise 0
 * @flags: zero
 * @reply_size: the longest reply to take, up to %LINMOT_REQUEST_SIZE_MAX
 * @reserved: zero
 * @timeout_ms: from its turn to its reply: 1 to 300000
 * @check_mask: The request fails with EBADMSG unless the reply's first 4 bytes, little-endian,
 *	filled up with zeros and masked with this, are @check_value.
 * @check_value: see there
 */
struct linmot_request {
	__u8 kind;
	__u8 service;
	__u16 index;
	__u16 instance;
	__u8 subindex;
	__u8 flags;
	__u16 reply_size;
	__u16 reserved;
	__u32 timeout_ms;
	__u32 check_mask;
	__u32 check_value;
};

/**
 * struct linmot_reply - how a request ended
 * @error: 0, or an errno: EREMOTEIO the drive refused, EBADMSG the check failed, ETIMEDOUT,
 *	EMSGSIZE the reply was too long, EPROTO it made no sense, ENOLINK the drive was lost,
 *	EOPNOTSUPP the drive's bus or map lacks the channel, ECANCELED
 * @code: with EREMOTEIO: the SDO abort code, or DeviceNet's general code << 8 | additional code
 */
struct linmot_reply {
	__u32 error;
	__u32 code;
};

#endif /* _UAPI_LINUX_LINMOT_NETLINK_H */
