/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The character device of one drive, /dev/linmot/<name>.
 *
 * open()   O_RDONLY makes a reader. O_RDWR makes the owner, or fails with EBUSY. Ownership ends
 *          when the opening process closes any descriptor of that open file, or exits.
 *          EMFILE: 16 former owners still have a mapping or a descriptor.
 * mmap()   Offset 0 is the input area, read-only for everyone. The output area is the owner's
 *          alone, and a child does not inherit it. Both need MAP_SHARED.
 * read()   Waits for a sample that this open file has not been told of, and returns
 *          linmot_status.head as one __u32. A sample appears in every cycle, even while the drive
 *          is off the bus. Fails with ENODEV once the drive is removed.
 * poll()   EPOLLIN while read() would not wait; EPOLLHUP once the drive is removed.
 *
 * Everything is in host byte order, with the same layout on 32 and 64 bits. Structures grow at
 * their end: take sizes and offsets from the header. Reserved fields are zero.
 */
#ifndef _UAPI_LINUX_LINMOT_H
#define _UAPI_LINUX_LINMOT_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define LINMOT_IMAGE_MAGIC   0x544d4e4c
#define LINMOT_IMAGE_VERSION 1

/* Names are letters, digits, '-' and '_', and start with a letter. The size counts the NUL. */
#define LINMOT_NAME_SIZE       32
#define LINMOT_COMMAND_SIZE    32
#define LINMOT_INPUT_CHANNELS  16
#define LINMOT_OUTPUT_CHANNELS 8

enum linmot_protocol {
	LINMOT_PROTOCOL_POWERLINK = 1,
	LINMOT_PROTOCOL_CANOPEN = 2,
	LINMOT_PROTOCOL_DEVICENET = 3,
	LINMOT_PROTOCOL_PROFINET = 4,
};

/**
 * enum linmot_link - how far a drive has come on its bus
 * @LINMOT_LINK_ABSENT: the kernel is looking for it
 * @LINMOT_LINK_FOUND: it answers, and waits to be configured
 * @LINMOT_LINK_STARTING: the kernel is bringing it to cyclic exchange
 * @LINMOT_LINK_EXCHANGING: it gets the idle outputs, and waits to be admitted
 * @LINMOT_LINK_ONLINE: it gets the owner's outputs
 */
enum linmot_link {
	LINMOT_LINK_ABSENT = 0,
	LINMOT_LINK_FOUND = 1,
	LINMOT_LINK_STARTING = 2,
	LINMOT_LINK_EXCHANGING = 3,
	LINMOT_LINK_ONLINE = 4,
};

/**
 * enum linmot_stop_cause - why the kernel holds a drive stopped
 * @LINMOT_STOP_NONE: it does not
 * @LINMOT_STOP_WATCHDOG: no commit, or a suspended owner, for the watchdog's time
 * @LINMOT_STOP_UNDERRUN: no commit within linmot_output.next_within
 * @LINMOT_STOP_OWNER_GONE: the owner closed the device, died or is dying
 * @LINMOT_STOP_LINK_LOST: the drive left the bus
 * @LINMOT_STOP_BAD_COMMIT: the output area held an impossible index or reserved bits
 * @LINMOT_STOP_LATE_COMMIT: a commit with %LINMOT_COMMIT_EXACT missed its cycle
 * @LINMOT_STOP_GROUP: another drive of its group stopped, faulted or was lost
 * @LINMOT_STOP_FAULT: it faulted while in a group
 * @LINMOT_STOP_REQUEST: %LINMOT_COMMIT_STOP or %LINMOT_CMD_DRIVE_STOP
 * @LINMOT_STOP_REMOVED: the drive or its bus is being removed
 */
enum linmot_stop_cause {
	LINMOT_STOP_NONE = 0,
	LINMOT_STOP_WATCHDOG = 1,
	LINMOT_STOP_UNDERRUN = 2,
	LINMOT_STOP_OWNER_GONE = 3,
	LINMOT_STOP_LINK_LOST = 4,
	LINMOT_STOP_BAD_COMMIT = 5,
	LINMOT_STOP_LATE_COMMIT = 6,
	LINMOT_STOP_GROUP = 7,
	LINMOT_STOP_FAULT = 8,
	LINMOT_STOP_REQUEST = 9,
	LINMOT_STOP_REMOVED = 10,
};

/*
 * The members of struct linmot_input_data (below 32) and struct linmot_output_data (from 32), as
 * bit numbers of linmot_layout.fields. The configuration module's words belong to the mailbox, and
 * are not in the image.
 */
enum linmot_field {
	LINMOT_FIELD_STATUS_WORD = 0,
	LINMOT_FIELD_STATE_VAR = 1,
	LINMOT_FIELD_WARN_WORD = 2,
	LINMOT_FIELD_ERROR_CODE = 3,
	LINMOT_FIELD_COMMAND_ECHO = 4,
	LINMOT_FIELD_DS402_STATUS = 5,
	LINMOT_FIELD_DS402_ERROR = 6,
	LINMOT_FIELD_DS402_MODE_DISPLAY = 7,
	LINMOT_FIELD_ACTUAL_POSITION = 8,
	LINMOT_FIELD_DEMAND_POSITION = 9,
	LINMOT_FIELD_DEMAND_CURRENT = 10,
	LINMOT_FIELD_ACTUAL_VELOCITY = 11,
	LINMOT_FIELD_INPUT_CHANNEL = 12,
	LINMOT_FIELD_CONFIG_STATUS = 13,
	LINMOT_FIELD_CONFIG_INDEX_IN = 14,
	LINMOT_FIELD_CONFIG_VALUE_IN = 15,

	LINMOT_FIELD_CONTROL_WORD = 32,
	LINMOT_FIELD_COMMAND_HEADER = 33,
	LINMOT_FIELD_COMMAND = 34,
	LINMOT_FIELD_DS402_CONTROL = 35,
	LINMOT_FIELD_DS402_MODE = 36,
	LINMOT_FIELD_TARGET_POSITION = 37,
	LINMOT_FIELD_TARGET_VELOCITY = 38,
	LINMOT_FIELD_PROFILE_VELOCITY = 39,
	LINMOT_FIELD_PROFILE_ACCELERATION = 40,
	LINMOT_FIELD_PROFILE_DECELERATION = 41,
	LINMOT_FIELD_OUTPUT_CHANNEL = 42,
	LINMOT_FIELD_CONFIG_CONTROL = 43,
	LINMOT_FIELD_CONFIG_INDEX_OUT = 44,
	LINMOT_FIELD_CONFIG_VALUE_OUT = 45,
};

#define LINMOT_FIELD_BIT(field) ((__u64)1 << (field))

/* What a channel carries: a kind in the high byte, and an address. 0 is a channel not mapped. */
#define LINMOT_SOURCE_KIND_MASK		 0xff000000U
#define LINMOT_SOURCE_KIND_UPID		 0x01000000U
#define LINMOT_SOURCE_KIND_OBJECT	 0x02000000U
#define LINMOT_SOURCE_KIND_OTHER	 0x03000000U
#define LINMOT_SOURCE_UPID(upid)	 (LINMOT_SOURCE_KIND_UPID | (upid))
#define LINMOT_SOURCE_OBJECT(index, sub) (LINMOT_SOURCE_KIND_OBJECT | (index) << 8 | (sub))

/**
 * struct linmot_header - the start of the input area; it never changes
 * @magic: %LINMOT_IMAGE_MAGIC
 * @version: the kernel's %LINMOT_IMAGE_VERSION
 * @compatible: the oldest version whose programs can use this image
 * @header_size: size of this structure
 * @input_area_size: length of the mapping at offset 0
 * @status_offset: where &struct linmot_status is in the input area
 * @status_size: its size
 * @ring_offset: where the first &struct linmot_input is in the input area
 * @input_size: distance from one to the next
 * @ring_slots: their number, a power of two
 * @output_area_offset: mmap() offset of the output area, which starts with &struct linmot_queue
 * @output_area_size: length of that mapping
 * @queue_offset: where the first &struct linmot_output is in the output area
 * @output_size: distance from one to the next
 * @queue_slots: their number, a power of two
 * @cycle_ns: the bus cycle
 * @watchdog_cycles: cycles without a commit that stop the drive, or 0 for no watchdog
 * @protocol: &enum linmot_protocol
 * @node: the drive's address on its bus
 * @reserved: zero
 * @name: the drive's name
 * @bus: its bus's name
 */
struct linmot_header {
	__u32 magic;
	__u16 version;
	__u16 compatible;
	__u32 header_size;
	__u32 input_area_size;
	__u32 status_offset;
	__u32 status_size;
	__u32 ring_offset;
	__u32 input_size;
	__u32 ring_slots;
	__u32 output_area_offset;
	__u32 output_area_size;
	__u32 queue_offset;
	__u32 output_size;
	__u32 queue_slots;
	__u32 cycle_ns;
	__u32 watchdog_cycles;
	__u32 protocol;
	__u32 node;
	__u32 reserved[14];
	char name[LINMOT_NAME_SIZE];
	char bus[LINMOT_NAME_SIZE];
};

/**
 * struct linmot_input_data - what a drive reports; what its map lacks is zero
 * @status_word: the drive's status word
 * @state_var: main state in the high byte, sub state in the low
 * @warn_word: one bit for each warning
 * @error_code: the logged error
 * @command_echo: the motion command header that the drive saw last
 * @ds402_status: object 6041h
 * @ds402_error: object 603Fh
 * @ds402_mode_display: object 6061h
 * @reserved: zero
 * @actual_position: in 0.1 um
 * @demand_position: in 0.1 um
 * @demand_current: in mA
 * @actual_velocity: in um/s
 * @channel: as linmot_layout.input_source says
 */
struct linmot_input_data {
	__u16 status_word;
	__u16 state_var;
	__u16 warn_word;
	__u16 error_code;
	__u16 command_echo;
	__u16 ds402_status;
	__u16 ds402_error;
	__s8 ds402_mode_display;
	__u8 reserved;
	__s32 actual_position;
	__s32 demand_position;
	__s32 demand_current;
	__s32 actual_velocity;
	__s32 channel[LINMOT_INPUT_CHANNELS];
};

/* The data came from the drive since it was last started. */
#define LINMOT_INPUT_VALID (1U << 0)
/* The drive reported since the sample before. */
#define LINMOT_INPUT_FRESH (1U << 1)
/* The drive got outputs that the owner committed, and the watchdog runs. */
#define LINMOT_INPUT_ARMED (1U << 2)
/* The drive has not yet shown that it obeys the stop. Until then a re-arm is refused. */
#define LINMOT_INPUT_STOPPING (1U << 3)
/* The drive did not obey the last stop, and was left to its own bus supervision. */
#define LINMOT_INPUT_STOP_IGNORED (1U << 4)

/**
 * struct linmot_input - one cycle's sample
 * @sequence: Sample n lies in slot n % ring_slots. A copy is whole if this was n both before
 *	(acquire) and after (read barrier) it was taken.
 * @flags: %LINMOT_INPUT_VALID and so on
 * @cycle: The cycle's number. Buses with the same cycle time count alike, and a cycle that the
 *	host missed leaves a gap.
 * @time_ns: when the cycle was due, on CLOCK_MONOTONIC
 * @epoch: changes with each stop and each return; never 0
 * @link: &enum linmot_link
 * @stop_cause: &enum linmot_stop_cause
 * @owner: the linmot_queue.owner that this cycle served, or 0
 * @data: the drive's values
 */
struct linmot_input {
	__u32 sequence;
	__u32 flags;
	__aligned_u64 cycle;
	__aligned_u64 time_ns;
	__u32 epoch;
	__u8 link;
	__u8 stop_cause;
	__u16 owner;
	struct linmot_input_data data;
};

/**
 * struct linmot_output_data - what a drive is sent; what its map lacks is left out
 * @control_word: the drive's control word
 * @command_header: the motion command in bits 15-4 and its count in bits 3-0
 * @command: the command's parameters, packed and little-endian on every host
 * @ds402_control: object 6040h
 * @ds402_mode: object 6060h
 * @reserved: zero
 * @target_position: object 607Ah
 * @target_velocity: object 60FFh
 * @profile_velocity: object 6081h
 * @profile_acceleration: object 6083h
 * @profile_deceleration: object 6084h
 * @channel: as linmot_layout.output_source says
 */
struct linmot_output_data {
	__u16 control_word;
	__u16 command_header;
	__u8 command[LINMOT_COMMAND_SIZE];
	__u16 ds402_control;
	__s8 ds402_mode;
	__u8 reserved;
	__s32 target_position;
	__s32 target_velocity;
	__u32 profile_velocity;
	__u32 profile_acceleration;
	__u32 profile_deceleration;
	__s32 channel[LINMOT_OUTPUT_CHANNELS];
};

/* Release the stop. Without it, commits are refused while linmot_input.stop_cause is set. */
#define LINMOT_COMMIT_REARM (1U << 0)
/* Stop the drive rather than apply this commit after its cycle. */
#define LINMOT_COMMIT_EXACT (1U << 1)
/*
 * Stop the drive as the watchdog would. The data is not used. Once it is due it counts in any epoch,
 * and overtakes commits for later cycles. With the cycle 0 it cannot be cancelled.
 */
#define LINMOT_COMMIT_STOP (1U << 2)

/**
 * struct linmot_output - one commit
 * @cycle: The cycle to send it in, or 0 for the next. Commits are taken in order, and of several
 *	that are due in one cycle the last is sent.
 * @epoch: the linmot_input.epoch that the owner acts on; with any other the commit is refused
 * @flags: %LINMOT_COMMIT_REARM and so on
 * @next_within: Stop the drive unless another commit is sent at most this many cycles later. It
 *	can only shorten the watchdog. 0 leaves it at that.
 * @reserved: zero
 * @data: sent in each cycle until the next commit
 */
struct linmot_output {
	__aligned_u64 cycle;
	__u32 epoch;
	__u32 flags;
	__u32 next_within;
	__u32 reserved[4];
	struct linmot_output_data data;
};

/**
 * struct linmot_queue - the start of the output area; each owner gets a new one
 * @head: Written by the owner: the number of commits made. Commit n lies in slot
 *	n % queue_slots, and may be written while n - @tail < queue_slots.
 * @cancel: written by the owner: when it changes, commits before this number are dropped
 * @reserved: zero
 * @tail: written by the kernel, like all below: the number of commits that it is done with
 * @late: commits that missed their cycle
 * @refused: commits refused for their epoch, a stop or a drive that was not online
 * @owner: tells this owner from those before and after it; never 0
 * @reserved2: zero
 */
struct linmot_queue {
	__u32 head;
	__u32 cancel;
	__u32 reserved[14];
	__u32 tail;
	__u32 late;
	__u32 refused;
	__u32 owner;
	__u32 reserved2[12];
};

/* The drive's run mode takes set-points from elsewhere than the bus, so it moves by itself. */
#define LINMOT_TRAIT_SELF_STARTING (1U << 0)
/* The user allows motion that no request has asked for. */
#define LINMOT_TRAIT_MAY_SELF_START (1U << 1)

/**
 * struct linmot_traits - settings of the drive that programs need; the kernel only passes them on
 * @position_step: one count of a 16-bit command's position, in 0.1 um
 * @velocity_step: one count of its velocity, in um/s
 * @acceleration_step: one count of its acceleration, in 1e-5 m/s2
 * @modulo: the range of a modulo axis in position counts, or 0
 * @stream_period_ns: the streaming period set in the drive, or 0 if unknown
 * @max_velocity: the most that a request may ask for, in um/s, or 0 for no limit
 * @max_acceleration: likewise, in 1e-5 m/s2
 * @min_position: the least target, in 0.1 um
 * @max_position: the greatest; unless it is above @min_position, neither is known
 * @position_window: how far from its target an axis may end, in 0.1 um, or 0 for 0.1 mm
 * @flags: %LINMOT_TRAIT_SELF_STARTING and so on
 * @reserved: zero
 *
 * The members from @max_velocity on may change while the drive is online.
 */
struct linmot_traits {
	__u32 position_step;
	__u32 velocity_step;
	__u32 acceleration_step;
	__u32 modulo;
	__u32 stream_period_ns;
	__u32 max_velocity;
	__u32 max_acceleration;
	__s32 min_position;
	__s32 max_position;
	__u32 position_window;
	__u32 flags;
	__u32 reserved[5];
};

/**
 * struct linmot_layout - what the drive's map carries; while it is online only @traits change
 * @fields: LINMOT_FIELD_BIT() of each field
 * @command_size: how many bytes of linmot_output_data.command reach the drive
 * @position_resolution: one count of the actual position on the wire, in 0.1 um
 * @input_source: LINMOT_SOURCE_UPID() and so on, for each input channel
 * @output_source: the same for each output channel
 * @traits: settings of the drive
 */
struct linmot_layout {
	__aligned_u64 fields;
	__u32 command_size;
	__u32 position_resolution;
	__u32 input_source[LINMOT_INPUT_CHANNELS];
	__u32 output_source[LINMOT_OUTPUT_CHANNELS];
	struct linmot_traits traits;
};

/**
 * struct linmot_status - the part of the input area that is not kept for each cycle
 * @head: the number of samples written (release); it wraps
 * @sequence: odd while the kernel changes what follows, and different afterwards
 * @layout: what the map carries
 * @outputs: what the drive is being sent; an owner starts from these, and again after a stop
 * @reserved: zero
 */
struct linmot_status {
	__u32 head;
	__u32 sequence;
	struct linmot_layout layout;
	struct linmot_output_data outputs;
	__u32 reserved[11];
};

/**
 * struct linmot_join - argument of %LINMOT_IOC_JOIN
 * @fd: an owner's descriptor of another drive, on any bus
 * @flags: zero
 */
struct linmot_join {
	__s32 fd;
	__u32 flags;
};

#define LINMOT_IOC_MAGIC 0xB9

/*
 * Put this drive into the group of another, which is formed if need be. When one drive of a group
 * is stopped, faults, is lost or loses its owner, the kernel stops the others. For owners only.
 * EBUSY: this drive is in a group already.
 */
#define LINMOT_IOC_JOIN _IOW(LINMOT_IOC_MAGIC, 0x80, struct linmot_join)
/* Take this drive out of its group, if any, and stop none. For owners only. */
#define LINMOT_IOC_LEAVE _IO(LINMOT_IOC_MAGIC, 0x81)

#endif /* _UAPI_LINUX_LINMOT_H */
