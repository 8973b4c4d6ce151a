// SPDX-License-Identifier: GPL-2.0-or-later
/* The requests for one axis. */
#include <errno.h>

#include "motion/holder.h"

static int wait_aside(struct claim *claim, uint32_t request_id)
{
	int err = 0;

	claim->request_id = request_id;
	claim->result = LINMOT_BUSY;
	LIST_INSERT_HEAD(&owner_of(claim->drive)->asides, claim, waiting);
	for (owner_update(claim->drive); !err && claim->result == LINMOT_BUSY;
	     owner_update(claim->drive))
		err = owner_pause(claim->axis);
	LIST_REMOVE(claim, waiting);
	return claim->result < 0 ? fail(claim->result, "%s", claim->failure) : err;
}

/* @result is that of a request which was made while @request_id was under way. */
static int follow(struct holder *holder, uint32_t request_id, int result)
{
	struct claim *claim = holder->claims;

	if (result >= 0 && linmot_axis_request_id(claim->axis) == request_id)
		return wait_aside(claim, request_id);
	return holder_requested(claim, result) ?: holder_finish(holder);
}

int motion_switch(struct caller *caller, struct drive *drive,
		  int (*request)(struct linmot_axis *axis))
{
	__autoholder struct holder holder = { caller };
	int err = holder_begin(&holder, drive, false);
	uint32_t request_id;

	if (err)
		return err;
	request_id = linmot_axis_request_id(holder.claims->axis);
	return follow(&holder, request_id, request(holder.claims->axis));
}

int motion_resume(struct caller *caller, struct drive *drive)
{
	__autoholder struct holder holder = { caller, .resumes = true };
	int err = holder_begin(&holder, drive, false);

	err = err   ?:
		      owner_check(holder.claims->axis,
				  linmot_axis_freeze(holder.claims->axis, false));
	if (!err)
		owner_update_group(drive);
	return err;
}

/* Waits until the kernel has sent the outputs as they are now. Closing would drop them. */
static int flush(struct claim *claim)
{
	const struct linmot_input *sample = linmot_axis_sample(claim->axis);
	uint32_t epoch = sample->epoch, last = 0;
	uint64_t cycle = sample->cycle;
	bool committed = false;
	struct linmot_queue queue;

	do {
		int err = owner_pause(claim->axis) ?: drive_check_online(claim->drive);

		if (err)
			return err;
		owner_update(claim->drive);
		if (sample->epoch != epoch)
			return fail(-EINTR, "the drive was stopped meanwhile; try again");
		linmot_drive_queue(linmot_axis_drive(claim->axis), &queue);
		if (!committed)
			last = queue.head;
		committed = sample->cycle != cycle;
	} while (!committed || (int32_t)(last - queue.tail) > 0 ||
		 linmot_axis_activity(claim->axis) & LINMOT_AXIS_STOPPING);
	return 0;
}

int motion_set_channel(struct caller *caller, struct drive *drive, uint32_t channel, int32_t value)
{
	__autoholder struct holder holder = { caller };
	int err = holder_begin(&holder, drive, false);
	struct linmot_axis *axis = holder.claims->axis;

	if (err)
		return err;
	/* A drive that is off takes a channel's value with the outputs that keep it off. */
	if (!linmot_axis_request_id(axis) && !linmot_axis_state(axis)->enabled &&
	    !linmot_axis_sample(axis)->stop_cause)
		err = linmot_axis_disable(axis);
	err = owner_check(axis, err ?: linmot_axis_set_channel(axis, channel, value));
	return err ?: flush(holder.claims);
}

int motion_routine(struct caller *caller, struct drive *drive, enum linmot_routine routine)
{
	__autoholder struct holder holder = { caller };
	int err = holder_begin(&holder, drive, true);

	err = err   ?:
		      holder_requested(holder.claims,
				       linmot_axis_routine(holder.claims->axis, routine));
	return err ?: holder_finish(&holder);
}

int motion_move(struct caller *caller, struct drive *drive, const struct linmot_move *move,
		struct linmot_move *sent)
{
	__autoholder struct holder holder = { caller };
	int ret = holder_begin(&holder, drive, true);

	ret = ret   ?:
		      holder_requested(holder.claims,
				       linmot_axis_move(holder.claims->axis, move, sent));
	return ret < 0 ? ret : holder_finish(&holder) ?: ret;
}

/* Lets an endless motion go on, and stops it. The time of a freeze does not count. */
static int go_on(struct holder *holder, uint64_t duration_us, bool ends_by_itself)
{
	uint64_t last_us = task_now_us(), run_us = 0;
	uint32_t activity;
	int ret;

	do {
		ret = holder_step(holder);
		if (!ret && ends_by_itself)
			return 0;
		activity = linmot_axis_activity(holder->claims->axis);
		if (!(activity & LINMOT_AXIS_FROZEN))
			run_us += task_now_us() - last_us;
		last_us = task_now_us();
	} while (ret >= 0 &&
		 (!duration_us || run_us < duration_us || activity & LINMOT_AXIS_STOPPING));
	return holder_halt(holder, ret < 0 ? ret : 0);
}

int motion_jog(struct caller *caller, struct drive *drive, enum linmot_routine routine,
	       uint64_t duration_us)
{
	__autoholder struct holder holder = { caller };
	int err = holder_begin(&holder, drive, true);

	err = err   ?:
		      holder_requested(holder.claims,
				       linmot_axis_routine(holder.claims->axis, routine));
	return err ?: go_on(&holder, duration_us, true);
}

int motion_run(struct caller *caller, struct drive *drive, int32_t velocity, uint32_t acceleration,
	       uint64_t duration_us)
{
	__autoholder struct holder holder = { caller };
	int err = holder_begin(&holder, drive, true);

	if (!err)
		err = holder_requested(holder.claims, linmot_axis_run(holder.claims->axis, velocity,
								      acceleration));
	return err ?: go_on(&holder, duration_us, false);
}

int motion_command(struct caller *caller, struct drive *drive, const struct linmot_command *command,
		   bool detach)
{
	__autoholder struct holder holder = { caller };
	struct claim *claim = holder.claims;
	struct linmot_effect effect;
	bool aside, replaces;
	uint32_t request_id;
	int ret;

	linmot_command_effect(command, &drive->config->traits, &effect);
	aside = effect.completion == LINMOT_COMPLETION_TAKEN;
	replaces = effect.completion == LINMOT_COMPLETION_TARGET ||
		   effect.completion == LINMOT_COMPLETION_REST;
	ret = holder_begin(&holder, drive, !aside);
	if (!ret && !aside && (detach || !replaces))
		ret = holder_check_free(claim);
	if (ret)
		return ret;
	request_id = linmot_axis_request_id(claim->axis);
	ret = linmot_axis_command(claim->axis, command, 0);
	if (!detach || aside)
		return follow(&holder, request_id, ret);

	ret = holder_requested(claim, ret);
	if (ret)
		return ret;
	do {
		ret = holder_step(&holder);
	} while (ret >= 0 && linmot_axis_activity(claim->axis) & LINMOT_AXIS_SENDING);
	return ret < 0 ? holder_halt(&holder, ret) : 0;
}
