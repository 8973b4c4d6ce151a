// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The drive's byte order and word order are settings that cannot be read over the bus (manual 4),
 * so the configuration's are tested against what it sends. Until the byte order has passed, the
 * kernel sends the control word 0000h: the idle 003Eh, swapped, would ask for homing and jogging.
 */
#include <errno.h>

#include "base/failure.h"
#include "base/log.h"
#include "bus/position.h"
#include "bus/profinet/profinet.h"
#include "core/mailbox.h"
#include "dialects/dialect.h"
#include "dialects/known.h"

#define MAIN_STATE_MAX 21
/* The states whose sub state is always 0. */
#define PLAIN_STATES (1U << 0 | 1U << 1 | 1U << 2 | 1U << 5 | 1U << 6)

#define STATE_TRIES 20
#define LOOK_US	    (20 * US_PER_MS)

#define PROBE_TIMEOUT_MS 500
#define PROBE_CYCLES	 8
#define PROBE_REPLY_SIZE 8
/* All of the configuration module's status word but the count. */
#define PROBE_CHECK_MASK 0xfff0

#define STOP_WAIT_US (11 * US_PER_S)

static bool is_state_var(uint8_t main_state, uint8_t sub_state)
{
	return main_state <= MAIN_STATE_MAX && !(sub_state && PLAIN_STATES & 1U << main_state);
}

static enum profinet_verdict verdict_of(bool fits_as_it_is, bool fits_swapped)
{
	if (fits_as_it_is == fits_swapped)
		return PROFINET_CANNOT_TELL;
	return fits_as_it_is ? PROFINET_RIGHT : PROFINET_SWAPPED;
}

enum profinet_verdict profinet_judge_state_var(uint16_t state_var)
{
	uint8_t high = state_var >> 8, low = state_var & UINT8_MAX;

	return verdict_of(is_state_var(high, low), is_state_var(low, high));
}

/* A position whose words differ lies at least 6.5 mm from its swapped self. */
static int32_t swap_words(int32_t position)
{
	return (int32_t)((uint32_t)position << 16 | (uint32_t)position >> 16);
}

enum profinet_verdict profinet_judge_position(int32_t before, int32_t cyclic, int32_t after)
{
	int32_t swapped = swap_words(cyclic);

	return verdict_of(position_lies_between(before, cyclic, after),
			  position_lies_between(before, swapped, after));
}

static const struct pn_submodule *module_for(const struct drive *drive, enum pn_role role)
{
	const struct profinet_drive_settings *settings = drive->config->settings;

	return pn_plan_find(&settings->plan, role);
}

static int wait_for_sample(struct drive *drive, struct linmot_input *sample)
{
	return drive_wait_sample(drive, sample, task_now_us() + 5 * US_PER_S);
}

static int fail_order(const char *evidence, const char *key, uint32_t configured)
{
	return fail(-EMEDIUMTYPE, "%s; set %s = %s, or change that setting in the drive", evidence,
		    key, configured == PROFINET_REVERSED ? "not-reversed" : "reversed");
}

/*
 * A no-op is the count alone, in the low byte. With the bytes swapped the drive sees a count that
 * stays 0, and so does nothing. There are two, so that no old answer can pass for the echo.
 */
static int probe_config_module(struct drive *drive)
{
	static const uint8_t value[4];
	const struct profinet_drive_settings *settings = drive->config->settings;
	uint32_t cycle_ms = drive->bus->config->cycle_ns / 1000000;
	const struct mailbox_request no_op = {
		.head = { .kind = LINMOT_REQUEST_CONFIG,
			  .reply_size = PROBE_REPLY_SIZE,
			  .timeout_ms = PROBE_TIMEOUT_MS + PROBE_CYCLES * cycle_ms,
			  .check_mask = PROBE_CHECK_MASK },
		.data = value,
		.size = sizeof(value),
	};
	struct mailbox_request requests[] = { no_op, no_op };
	int err = mailbox_call(drive, requests, ARRAY_SIZE(requests), NULL);

	if (err != -ETIMEDOUT && err != -EBADMSG)
		return err;
	return fail_order("its configuration module does not answer in this byte order",
			  "byte_order", settings->byte_order);
}

static int probe_state_var(struct drive *drive)
{
	const struct profinet_drive_settings *settings = drive->config->settings;
	struct linmot_input sample;

	for (unsigned int i = 0; i < STATE_TRIES; i++) {
		int err = task_sleep_us(i ? LOOK_US : 0) ?: wait_for_sample(drive, &sample);
		enum profinet_verdict verdict;

		if (err)
			return err;
		verdict = profinet_judge_state_var(sample.data.state_var);
		if (verdict == PROFINET_RIGHT)
			return 0;
		if (verdict == PROFINET_SWAPPED)
			return fail_order("its StateVar has the other byte order", "byte_order",
					  settings->byte_order);
	}
	return fail(-EMEDIUMTYPE,
		    "its StateVar %04Xh does not show the byte order; add config to modules",
		    sample.data.state_var);
}

/* Returns an enum profinet_verdict, or fails. It asks nothing of a drive that could not tell. */
static int probe_position(struct drive *drive)
{
	uint16_t upid = known_upid(drive, known_by_name("actual_position"));
	struct linmot_input sample;
	const int32_t *cyclic = &sample.data.actual_position;
	uint32_t before, after;
	int err = wait_for_sample(drive, &sample);

	if (err || *cyclic == swap_words(*cyclic))
		return err ?: PROFINET_CANNOT_TELL;
	err = op_run(drive, OP_READ_RAM, upid, 0, &before);
	err = err ?: wait_for_sample(drive, &sample);
	err = err ?: op_run(drive, OP_READ_RAM, upid, 0, &after);
	return err ?: (int)profinet_judge_position((int32_t)before, *cyclic, (int32_t)after);
}

static int fail_word_order(const struct drive *drive)
{
	const struct profinet_drive_settings *settings = drive->config->settings;

	return fail_order("its position has the other word order", "word_order",
			  settings->word_order);
}

static void stop_and_drop(struct drive *drive)
{
	uint64_t deadline_us = task_now_us() + STOP_WAIT_US;
	struct linmot_input sample;

	drive_stop(drive);
	while (wait_for_sample(drive, &sample) == 0 && sample.flags & LINMOT_INPUT_STOPPING &&
	       task_now_us() < deadline_us)
		;
	if (!task_check())
		drive_drop(drive, failure_text(fail_context(fail_word_order(drive), "stopped")));
}

/* A position near 0 may read the same either way. One that moves soon does not. */
static void watch(void *data)
{
	struct drive *drive = data;
	int verdict = PROFINET_CANNOT_TELL;

	while (verdict == PROFINET_CANNOT_TELL && !task_check()) {
		if (drive->ready && drive->status.enabled)
			verdict = probe_position(drive);
		if (verdict == -EBUSY)
			verdict = PROFINET_CANNOT_TELL;
		if (verdict != PROFINET_CANNOT_TELL)
			break;
		if (drive->status.enabled)
			task_sleep_us(LOOK_US);
		else
			task_wait(&drive->changed, TASK_FOREVER);
	}
	if (verdict == PROFINET_SWAPPED && !task_check())
		stop_and_drop(drive);
	else if (verdict < 0 && verdict != -ENOLINK && !task_check())
		log_drive(LOG_WARNING, drive, "its word order could not be checked: %s",
			  failure_text(verdict));
}

/* The demand position would not do, since its UPID is not published. */
static bool can_check_word_order(const struct drive *drive)
{
	return module_for(drive, PN_ROLE_CONFIG) && module_for(drive, PN_ROLE_ACTUAL_POSITION);
}

int profinet_watch_word_order(struct drive *drive)
{
	struct profinet_drive *state = drive->state;

	if (!can_check_word_order(drive) || state->word_order_watch)
		return 0;
	return task_start(&state->word_order_watch, drive, watch, drive);
}

int profinet_check_orders(struct drive *drive)
{
	int ret;

	drive_step(drive, "checking its byte order");
	ret = module_for(drive, PN_ROLE_CONFIG) ? probe_config_module(drive) :
						  probe_state_var(drive);
	if (ret || !can_check_word_order(drive))
		return ret;

	drive_step(drive, "checking its word order");
	ret = probe_position(drive);
	if (ret == PROFINET_RIGHT)
		return 0;
	if (ret == PROFINET_SWAPPED)
		return fail_word_order(drive);
	/* A drive whose software is stopped may refuse the read, and has to start to be mended. */
	if (ret == -ECANCELED || ret == -ENOLINK)
		return ret;
	return task_check() ?: profinet_watch_word_order(drive);
}
