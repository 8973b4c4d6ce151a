// SPDX-License-Identifier: GPL-2.0
#include <linux/errno.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "can_rig.h"
#include "services.h"

#define FRAME_TEXT_SIZE sizeof("000#0011223344556677 ")
#define GIVE_NS		(500 * NSEC_PER_USEC)
#define AWAIT_NS	(5ULL * NSEC_PER_SEC)

#define require(rig, condition) \
	((rig)->violation = (rig)->violation ?: (condition) ? NULL : #condition)

static const char digits[] = "0123456789ABCDEF";

static int digit(char c)
{
	int value = 15;

	while (value >= 0 && digits[value] != c)
		value--;
	return value;
}

size_t can_rig_parse_bytes(const char *text, u8 *bytes, size_t room)
{
	size_t size;

	for (size = 0; size < room && digit(text[0]) >= 0 && digit(text[1]) >= 0; text += 2)
		bytes[size++] = digit(text[0]) << 4 | digit(text[1]);
	return size;
}

const char *can_rig_parse(const char *text, struct can_frame *frame)
{
	*frame = (struct can_frame){};
	for (; digit(*text) >= 0; text++)
		frame->can_id = frame->can_id << 4 | digit(*text);
	text += *text == '#';
	frame->can_id |= *text == 'R' ? CAN_RTR_FLAG : 0;
	frame->len = can_rig_parse_bytes(text, frame->data, CAN_MAX_DLEN);
	while (*text && *text++ != ' ')
		;
	return text;
}

char *can_rig_format_bytes(char *text, const u8 *bytes, size_t size)
{
	for (; size; size--, bytes++) {
		*text++ = digits[*bytes >> 4];
		*text++ = digits[*bytes & 15];
	}
	*text = '\0';
	return text;
}

char *can_rig_format(char *text, const struct can_frame *frame)
{
	for (int shift = 8; shift >= 0; shift -= 4)
		*text++ = digits[frame->can_id >> shift & 15];
	*text++ = '#';
	if (!(frame->can_id & CAN_RTR_FLAG))
		return can_rig_format_bytes(text, frame->data, frame->len);
	*text++ = 'R';
	*text = '\0';
	return text;
}

static struct can_rig *rig_of(struct linmot_bus *bus)
{
	return (struct can_rig *)bus;
}

static struct can_rig_drive *drive_of(const struct linmot_drive *drive)
{
	return (struct can_rig_drive *)drive;
}

static int rig_transmit(struct linmot_can_master *master, const struct can_frame *frame,
			u8 sequence)
{
	struct can_rig *rig = rig_of(master->bus);
	char *end;

	require(rig, frame->len <= CAN_MAX_DLEN && (frame->can_id & ~CAN_RTR_FLAG) <= CAN_SFF_MASK);
	require(rig, rig->state == LINMOT_BUS_RUNNING || rig->state == LINMOT_BUS_STARTING);
	if (!rig->accepts)
		return -ENOBUFS;
	rig->accepts -= rig->accepts > 0;
	rig->sequence = sequence;
	if (rig->log_length + FRAME_TEXT_SIZE > sizeof(rig->log))
		rig->log_length = 0;
	end = can_rig_format(rig->log + rig->log_length, frame);
	*end++ = ' ';
	rig->log_length = end - rig->log;
	return 0;
}

static unsigned int rig_backlog(struct linmot_can_master *master)
{
	return rig_of(master->bus)->holds ? LINMOT_CAN_WINDOW : 0;
}

static void rig_flush(struct linmot_can_master *master)
{
	rig_of(master->bus)->flushes++;
}

static bool rig_carrier(struct linmot_can_master *master)
{
	return !rig_of(master->bus)->no_carrier;
}

/* The buffers are exactly as long as promised and as short-lived, for the sanitizers. */
static void drop_transfer(struct can_rig_drive *drive)
{
	if (drive->transfer) {
		kfree(drive->transfer->data);
		kfree(drive->transfer->reply);
	}
	kfree(drive->transfer);
	drive->transfer = NULL;
	drive->transfer_taken = false;
}

static void rig_lost(struct linmot_drive *handle, enum linmot_loss loss, u32 detail)
{
	struct can_rig_drive *drive = drive_of(handle);

	drive->link = LINMOT_LINK_ABSENT;
	drive->loss = loss;
	drive->detail = detail;
	drop_transfer(drive);
	linmot_can_reset(&drive->can, loss);
}

void can_rig_lose(struct can_rig_drive *drive, enum linmot_loss loss)
{
	rig_lost((struct linmot_drive *)drive, loss, 0);
}

static void rig_set_state(struct linmot_bus *bus, enum linmot_bus_state state, u32 detail)
{
	struct can_rig *rig = rig_of(bus);

	if (rig->state == LINMOT_BUS_RUNNING) {
		for (unsigned int i = 0; i < CAN_RIG_DRIVES; i++)
			if (rig->drives[i].added)
				can_rig_lose(&rig->drives[i], LINMOT_LOSS_BUS);
		rig->scanning = false;
	}
	rig->state = state;
	rig->detail = detail;
}

static void rig_set_alarm(struct linmot_bus *bus, u64 at_ns)
{
	rig_of(bus)->alarm_ns = at_ns;
}

static void rig_publish(struct linmot_bus *bus)
{
	rig_of(bus)->published++;
}

static void rig_bus_count(struct linmot_bus *bus, unsigned int counter)
{
	rig_of(bus)->counters[counter]++;
}

static void rig_scan_result(struct linmot_bus *bus, u32 node,
			    const struct linmot_identity *identity)
{
	struct can_rig *rig = rig_of(bus);

	require(rig, rig->scanning);
	rig->scan_results++;
	rig->scan_node = node;
	rig->scan_identity = *identity;
}

static void rig_scan_done(struct linmot_bus *bus)
{
	require(rig_of(bus), rig_of(bus)->scanning);
	rig_of(bus)->scanning = false;
}

static void rig_found(struct linmot_drive *handle, const struct linmot_identity *identity)
{
	struct can_rig_drive *drive = drive_of(handle);

	require(drive->rig, drive->link == LINMOT_LINK_ABSENT);
	require(drive->rig, drive->rig->state == LINMOT_BUS_RUNNING);
	drive->link = LINMOT_LINK_FOUND;
	drive->identity = *identity;
}

static void rig_running(struct linmot_drive *handle)
{
	struct can_rig_drive *drive = drive_of(handle);

	require(drive->rig, drive->link == LINMOT_LINK_STARTING);
	drive->link = LINMOT_LINK_EXCHANGING;
}

static void rig_set_step(struct linmot_drive *handle, const char *step)
{
	require(drive_of(handle)->rig, step);
}

static void rig_error(struct linmot_drive *handle, const void *data, size_t size)
{
	drive_of(handle)->errors++;
	memcpy(drive_of(handle)->error, data, min(size, sizeof(drive_of(handle)->error)));
}

static void rig_count(struct linmot_drive *handle, unsigned int counter)
{
	drive_of(handle)->counters[counter]++;
}

static const u8 *rig_output(const struct linmot_drive *handle, unsigned int frame)
{
	struct can_rig_drive *drive = drive_of(handle);

	require(drive->rig, drive->link >= LINMOT_LINK_STARTING);
	return drive->output[frame];
}

static int rig_input(struct linmot_drive *handle, unsigned int frame, const u8 *data, size_t size)
{
	struct can_rig_drive *drive = drive_of(handle);

	require(drive->rig, drive->link >= LINMOT_LINK_STARTING && size <= sizeof(drive->input[0]));
	memcpy(drive->input[frame], data, size);
	return 0;
}

static void rig_fresh(struct linmot_drive *handle)
{
	drive_of(handle)->fresh++;
}

static struct linmot_transfer *rig_transfer_next(struct linmot_drive *handle)
{
	struct can_rig_drive *drive = drive_of(handle);

	require(drive->rig, drive->link >= LINMOT_LINK_FOUND);
	if (!drive->transfer || drive->transfer_taken)
		return NULL;
	drive->transfer_taken = true;
	return drive->transfer;
}

static void rig_transfer_done(struct linmot_drive *handle, int error, u32 code)
{
	struct can_rig_drive *drive = drive_of(handle);
	struct linmot_transfer *transfer = drive->transfer;

	require(drive->rig, drive->transfer_taken && error <= 0);
	if (!transfer)
		return;
	require(drive->rig, transfer->reply_size <= transfer->request.reply_size);
	can_rig_format_bytes(drive->reply, transfer->reply,
			     min_t(size_t, transfer->reply_size, sizeof(drive->reply) / 2));
	drive->done = true;
	drive->result = error;
	drive->code = code;
	drop_transfer(drive);
}

static const struct linmot_can_host rig_host = {
	.transmit = rig_transmit,
	.backlog = rig_backlog,
	.flush = rig_flush,
	.carrier = rig_carrier,
};

static const struct rig_services services = {
	.bus_set_state = rig_set_state,
	.bus_set_alarm = rig_set_alarm,
	.bus_publish = rig_publish,
	.bus_count = rig_bus_count,
	.bus_scan_result = rig_scan_result,
	.bus_scan_done = rig_scan_done,
	.drive_found = rig_found,
	.drive_running = rig_running,
	.drive_lost = rig_lost,
	.drive_set_step = rig_set_step,
	.drive_error = rig_error,
	.drive_count = rig_count,
	.drive_output = rig_output,
	.drive_input = rig_input,
	.drive_fresh = rig_fresh,
	.transfer_next = rig_transfer_next,
	.transfer_done = rig_transfer_done,
};

void can_rig_set_link(struct can_rig *rig, bool up)
{
	if (up == (rig->state >= LINMOT_BUS_STARTING))
		return;
	rig_set_state((struct linmot_bus *)rig, up ? LINMOT_BUS_STARTING : LINMOT_BUS_NO_CARRIER,
		      0);
	if (up)
		linmot_can_link_up(&rig->master);
	else
		linmot_can_link_down(&rig->master);
}

void can_rig_init(struct can_rig *rig, const struct linmot_can_protocol *protocol, u8 address,
		  u32 cycle_ns)
{
	const struct linmot_can_config config = { .cycle_ns = cycle_ns,
						  .bitrate = 500000,
						  .supervision_ms = CAN_RIG_SUPERVISION_MS,
						  .address = address };

	rig_services = &services;
	rig->accepts = -1;
	linmot_can_init(&rig->master, protocol, &rig_host, (struct linmot_bus *)rig, &config);
	can_rig_set_link(rig, true);
}

void can_rig_exit(struct can_rig *rig)
{
	for (unsigned int i = 0; i < CAN_RIG_DRIVES; i++)
		drop_transfer(&rig->drives[i]);
	rig_services = NULL;
}

struct can_rig_drive *can_rig_add(struct can_rig *rig, u8 address)
{
	struct can_rig_drive *drive = rig->drives;

	while (drive->added)
		drive++;
	memset(drive, 0, sizeof(*drive));
	drive->rig = rig;
	drive->added = true;
	linmot_can_add(&rig->master, &drive->can, (struct linmot_drive *)drive, address);
	return drive;
}

void can_rig_remove(struct can_rig_drive *drive)
{
	can_rig_lose(drive, LINMOT_LOSS_REQUEST);
	linmot_can_remove(&drive->can);
	drive->added = false;
}

void can_rig_cycles(struct can_rig *rig, unsigned int count)
{
	while (count--) {
		do
			rig->due_ns += rig->master.config.cycle_ns;
		while (rig->due_ns < rig->now_ns);
		rig->now_ns = rig->due_ns;
		rig->alarm_ns = 0;
		if (rig->state < LINMOT_BUS_STARTING)
			continue;
		linmot_can_sync(&rig->master, rig->now_ns, rig->due_ns);
		linmot_can_cycle(&rig->master);
	}
}

void can_rig_ring(struct can_rig *rig)
{
	if (!rig->alarm_ns || rig->state < LINMOT_BUS_STARTING)
		return;
	rig->now_ns = max(rig->now_ns, rig->alarm_ns);
	rig->alarm_ns = 0;
	linmot_can_alarm(&rig->master, rig->now_ns);
}

void can_rig_give(struct can_rig *rig, const char *frames)
{
	struct can_frame frame;

	while (*frames && rig->state >= LINMOT_BUS_STARTING) {
		frames = can_rig_parse(frames, &frame);
		rig->now_ns += GIVE_NS;
		linmot_can_receive(&rig->master, rig->now_ns, &frame);
	}
}

const char *can_rig_take(struct can_rig *rig, const char *prefix)
{
	size_t at = 0, length = 0;

	while (at < rig->log_length) {
		bool wanted = !strncmp(rig->log + at, prefix, strlen(prefix));

		do {
			rig->taken[length] = rig->log[at];
			length += wanted;
		} while (rig->log[at++] != ' ');
	}
	rig->taken[length ? length - 1 : 0] = '\0';
	rig->log_length = 0;
	return rig->taken;
}

const char *can_rig_await(struct can_rig *rig, const char *prefix)
{
	u64 end_ns = rig->now_ns + AWAIT_NS;

	while (!*can_rig_take(rig, prefix) && rig->now_ns < end_ns)
		can_rig_cycles(rig, 1);
	return rig->taken;
}

void can_rig_request(struct can_rig_drive *drive, const struct linmot_request *request,
		     const void *data, u16 size)
{
	u8 *copy;

	if (drive->transfer || drive->link == LINMOT_LINK_ABSENT)
		return;
	copy = kmalloc(size, GFP_KERNEL | __GFP_NOFAIL);
	memcpy(copy, data, size);
	drive->transfer = kzalloc(sizeof(*drive->transfer), GFP_KERNEL | __GFP_NOFAIL);
	drive->transfer->request = *request;
	drive->transfer->data = copy;
	drive->transfer->size = size;
	drive->transfer->reply = kmalloc(request->reply_size, GFP_KERNEL | __GFP_NOFAIL);
	drive->done = false;
}

void can_rig_abort(struct can_rig_drive *drive)
{
	if (drive->transfer_taken)
		linmot_can_abort(&drive->can);
	drop_transfer(drive);
}
