// SPDX-License-Identifier: GPL-2.0
/* Moves cyclic data between a protocol's frames and the process image. */

#include <linux/poll.h>

#include "core/bus.h"
#include "core/drive.h"
#include "core/trace.h"

#define STATUS_EVENT_INTERVAL_NS (10 * NSEC_PER_MSEC)
/* In the state that takes commands, these bits change with each one. */
#define STATE_VAR_COUNT	  0x000f
#define STATE_VAR_MAIN	  0xff00
#define STATE_VAR_ENABLED 0x0800

void linmot_exchange_pack(struct linmot_drive *drive)
{
	const struct linmot_map *map = &drive->plan->map;
	unsigned int frame;

	for (frame = 0; frame < LINMOT_FRAMES_MAX; frame++)
		if (map->frames.output[frame])
			linmot_map_pack(map, frame, &drive->outputs, drive->frames[frame]);
}

static void exchange_outputs_changed(struct linmot_drive *drive)
{
	linmot_exchange_pack(drive);
	linmot_image_set_outputs(&drive->image, &drive->outputs.data);
}

void linmot_exchange_set_outputs(struct linmot_drive *drive, const struct linmot_output_data *data)
{
	if (!memcmp(data, &drive->outputs.data, sizeof(*data)))
		return;
	drive->outputs.data = *data;
	exchange_outputs_changed(drive);
}

/* Forgets every set-point, command and input. */
void linmot_exchange_reset(struct linmot_drive *drive)
{
	unsigned int frame;

	drive->running = false;
	drive->fresh = false;
	drive->frames_awaited = 0;
	for (frame = 0; frame < LINMOT_FRAMES_MAX; frame++)
		if (drive->plan->map.frames.input[frame])
			drive->frames_awaited |= BIT(frame);

	drive->inputs = (struct linmot_inputs){};
	drive->outputs = (struct linmot_outputs){ .data = drive->plan->idle };
	if (drive->bus->ops->order_unknown)
		drive->outputs.data.control_word = 0;
	memset(drive->frames, 0, sizeof(drive->frames));
	exchange_outputs_changed(drive);
}

const u8 *linmot_drive_output(const struct linmot_drive *drive, unsigned int frame)
{
	return drive->frames[frame];
}

int linmot_drive_input(struct linmot_drive *drive, unsigned int frame, const u8 *data, size_t size)
{
	if (drive->link < LINMOT_LINK_STARTING || frame >= LINMOT_FRAMES_MAX)
		return -ENOLINK;
	if (size < drive->plan->map.frames.input[frame])
		return -EMSGSIZE;

	linmot_map_unpack(&drive->plan->map, frame, data, &drive->inputs);
	if (unlikely(drive->frames_awaited)) {
		drive->frames_awaited &= ~BIT(frame);
		linmot_link_check_running(drive);
	}
	return 0;
}

void linmot_drive_fresh(struct linmot_drive *drive)
{
	drive->fresh = true;
}

/* Lets the daemon sleep until there is something to tell. */
static void exchange_report_status(struct linmot_drive *drive, u64 due_ns)
{
	const struct linmot_input_data *data = &drive->inputs.data;
	u16 state_var = data->state_var;
	struct linmot_watched now;

	if (due_ns < drive->report_after_ns)
		return;
	if ((state_var & STATE_VAR_MAIN) == STATE_VAR_ENABLED)
		state_var &= ~STATE_VAR_COUNT;
	now.words = (u64)data->error_code << 48 | (u64)data->warn_word << 32 |
		    (u32)state_var << 16 | data->status_word;
	now.ds402 = (u64)(u8)data->ds402_mode_display << 32 | (u32)data->ds402_error << 16 |
		    data->ds402_status;
	if (now.words == drive->reported.words && now.ds402 == drive->reported.ds402)
		return;

	drive->reported = now;
	drive->report_after_ns = due_ns + STATUS_EVENT_INTERVAL_NS;
	linmot_event_drive_state(drive, LINMOT_EVENT_STATUS, state_var);
}

void linmot_exchange_sample(struct linmot_drive *drive, u64 cycle, u64 due_ns)
{
	bool valid = drive->link >= LINMOT_LINK_EXCHANGING;
	struct linmot_input *sample;
	u32 flags = 0;

	if (likely(valid && drive->fresh)) {
		flags = LINMOT_INPUT_VALID | LINMOT_INPUT_FRESH;
		linmot_guard_observe(drive, cycle);
	} else if (valid) {
		flags = LINMOT_INPUT_VALID;
		linmot_drive_add(drive, LINMOT_DRIVE_STALE_CYCLES);
	}
	drive->fresh = false;

	sample = linmot_image_begin(&drive->image);
	sample->flags = flags | drive->guard.flags;
	sample->cycle = cycle;
	sample->time_ns = due_ns;
	sample->epoch = drive->guard.epoch;
	sample->link = drive->link;
	sample->stop_cause = drive->guard.cause;
	sample->owner = drive->guard.owner;
	sample->data = drive->inputs.data;
	linmot_image_end(&drive->image, sample);

	if (likely(valid))
		exchange_report_status(drive, due_ns);
}

void linmot_exchange_publish(struct linmot_bus *bus, u64 cycle, u64 due_ns)
{
	struct linmot_drive *drive;
	u64 delay_ns;

	list_for_each_entry(drive, &bus->drives, node)
		linmot_exchange_sample(drive, cycle, due_ns);
	bus->wake_due = true;

	delay_ns = ktime_get_ns() - due_ns;
	trace_linmot_cycle_publish(bus->config.name, cycle, delay_ns);
	if (bus->state == LINMOT_BUS_RUNNING)
		linmot_histogram_add(&bus->input_delay, delay_ns);
}

/* Not under the bus's lock, which a program that preempts its waker would keep from the bus. */
void linmot_exchange_wake(struct linmot_bus *bus)
{
	struct linmot_drive *drive;

	/* Pairs with the barrier that a reader passes between queueing and looking at the head. */
	smp_mb();
	list_for_each_entry_rcu(drive, &bus->drives, node) {
		if (swait_active(&drive->readers))
			swake_up_all(&drive->readers);
		/* Ordered by the barrier above. */
		if (waitqueue_active(&drive->pollers))
			wake_up_interruptible_poll(&drive->pollers, EPOLLIN | EPOLLRDNORM);
	}
}

void linmot_bus_publish(struct linmot_bus *bus)
{
	if (bus->published)
		return;
	bus->published = true;
	linmot_exchange_publish(bus, bus->cycle, bus->due_ns);
}
