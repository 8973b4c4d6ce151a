// SPDX-License-Identifier: GPL-2.0-or-later
/* liblinmot's axis, over an image that the test fills. These calls replace those of drive.c. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "lib/ds402.h"
#include "lib/internal.h"

#define FIELD(name) LINMOT_FIELD_BIT(LINMOT_FIELD_##name)
#define CYCLE_NS    1000000
#define OWNER	    1

#define NATIVE_READY   0x0200
#define NATIVE_ERROR   0x0403
#define NATIVE_HOMED   0x08c0
#define NATIVE_OFF     0x003e
#define NATIVE_ON      0x003f
#define DS402_DISABLED 0x0040
#define DS402_ENABLED  0x0027

static struct linmot_drive {
	struct linmot_header header;
	struct linmot_layout layout;
	struct linmot_input sample;
	struct linmot_output last;
	struct group_seat seat;
	unsigned int commits;
	bool unread;
} image;

static struct linmot_axis *axis;

int linmot_drive_open(const char *name, unsigned int flags, struct linmot_drive **drive)
{
	*drive = &image;
	return 0;
}

void linmot_drive_close(struct linmot_drive *drive)
{
}

const struct linmot_header *linmot_drive_header(const struct linmot_drive *drive)
{
	return &drive->header;
}

int linmot_drive_read(struct linmot_drive *drive, struct linmot_input *sample)
{
	bool unread = drive->unread;

	*sample = drive->sample;
	drive->unread = false;
	return unread;
}

int linmot_drive_layout(const struct linmot_drive *drive, struct linmot_layout *layout)
{
	*layout = drive->layout;
	return 0;
}

int linmot_drive_outputs(const struct linmot_drive *drive, struct linmot_output_data *outputs)
{
	*outputs = drive->last.data;
	return 0;
}

int linmot_drive_commit(struct linmot_drive *drive, const struct linmot_output *commit)
{
	drive->last = *commit;
	drive->commits++;
	return 0;
}

int linmot_drive_cancel(struct linmot_drive *drive)
{
	return 0;
}

uint32_t linmot_drive_pending(const struct linmot_drive *drive)
{
	return 0;
}

uint16_t linmot_drive_owner(const struct linmot_drive *drive)
{
	return OWNER;
}

bool linmot_drive_is_inherited(const struct linmot_drive *drive)
{
	return false;
}

struct group_seat *linmot_drive_seat(struct linmot_drive *drive)
{
	return &drive->seat;
}

/* The next sample. @status is the state variable or DS402's status word, as the map has it. */
static void show(uint16_t status)
{
	if (has_field(image.layout.fields, LINMOT_FIELD_STATE_VAR))
		image.sample.data.state_var = status;
	else
		image.sample.data.ds402_status = status;
	image.sample.cycle++;
	image.sample.time_ns += CYCLE_NS;
	image.unread = true;
}

static int cycle(uint16_t status)
{
	show(status);
	return linmot_axis_update(axis);
}

static int open_enabled(uint64_t fields, uint16_t status)
{
	image = (struct linmot_drive){
		.header = { .cycle_ns = CYCLE_NS, .queue_slots = 16 },
		.layout = { .fields = fields, .command_size = 16 },
		.sample = { .flags = LINMOT_INPUT_VALID,
			    .epoch = 1,
			    .link = LINMOT_LINK_ONLINE,
			    .owner = OWNER },
		.last.data = { .control_word = NATIVE_ON, .ds402_control = DS402_ENABLE_OPERATION },
	};
	show(status);
	return linmot_axis_open("x", &axis) ?: linmot_axis_enable(axis);
}

static int open_native(void **state)
{
	return open_enabled(FIELD(STATE_VAR) | FIELD(CONTROL_WORD) | FIELD(COMMAND_HEADER),
			    NATIVE_HOMED);
}

static int open_ds402(void **state)
{
	return open_enabled(FIELD(DS402_STATUS) | FIELD(DS402_CONTROL) | FIELD(DS402_MODE) |
				    FIELD(TARGET_POSITION) | FIELD(TARGET_VELOCITY) |
				    FIELD(PROFILE_ACCELERATION) | FIELD(PROFILE_DECELERATION),
			    DS402_ENABLED);
}

static int close_axis(void **state)
{
	linmot_axis_close(axis);
	return 0;
}

static void test_update_feeds_the_watchdog_after_a_refusal(void **state)
{
	unsigned int commits;

	assert_int_equal(linmot_axis_go_to(axis, 1000), 0);
	commits = image.commits;
	show(NATIVE_HOMED);
	assert_int_equal(linmot_axis_go_to(axis, 2000), -EAGAIN);
	assert_int_equal(linmot_axis_update(axis), LINMOT_BUSY);
	assert_int_equal(linmot_axis_update(axis), LINMOT_BUSY);
	assert_int_equal(image.commits, commits + 1);
}

static void test_a_move_ends_though_each_cycle_sets_the_freeze(void **state)
{
	assert_int_equal(linmot_axis_go_to(axis, 1000), 0);
	show(NATIVE_HOMED | 1);
	assert_int_equal(linmot_axis_freeze(axis, false), 0);
	assert_int_equal(linmot_axis_update(axis), 0);
}

static void test_negative_speeds_and_nan_move_nothing(void **state)
{
	const struct linmot_move moves[] = {
		{ .position = linmot_mm(NAN) },		 { .velocity = linmot_m_per_s(NAN) },
		{ .velocity = linmot_m_per_s(-0.01) },	 { .acceleration = linmot_m_per_s2(-1) },
		{ .deceleration = linmot_m_per_s2(-1) },
	};
	const struct linmot_setpoint nowhere = { .velocity = linmot_m_per_s(NAN) };
	struct linmot_command command;

	for (size_t i = 0; i < LENGTH(moves); i++)
		assert_int_equal(linmot_axis_move(axis, &moves[i], NULL), -ERANGE);
	assert_int_equal(linmot_command_go_to(&command, 0, linmot_m_per_s(-1), 1, 1), -ERANGE);
	assert_int_equal(linmot_command_increment(&command, linmot_mm(NAN), 1, 1, 1), -ERANGE);
	assert_int_equal(linmot_command_stop(&command, linmot_m_per_s2(-1)), -ERANGE);
	assert_int_equal(linmot_command_curve_to(&command, 1, linmot_mm(NAN), 10), -ERANGE);
	assert_int_equal(linmot_axis_stream_begin(axis, LINMOT_STREAM_P, 0, 0), 2);
	assert_int_equal(linmot_axis_stream_push(axis, &nowhere), -ERANGE);
	cycle(NATIVE_HOMED);
	assert_int_equal(image.last.data.command_header, 0);
}

static void test_trip_ends_once_the_drive_obeys(void **state)
{
	assert_int_equal(linmot_axis_trip(axis), 0);
	assert_int_equal(image.last.flags, LINMOT_COMMIT_STOP);
	image.sample.epoch++;
	image.sample.stop_cause = LINMOT_STOP_REQUEST;
	image.sample.flags |= LINMOT_INPUT_STOPPING;
	assert_int_equal(cycle(NATIVE_HOMED), LINMOT_BUSY);
	image.sample.flags &= ~LINMOT_INPUT_STOPPING;
	assert_int_equal(cycle(NATIVE_READY), 0);
	assert_int_equal(linmot_axis_go_to(axis, 0), -ECANCELED);
}

static void check_acknowledge(const uint16_t *control, uint16_t off, uint16_t braking,
			      uint16_t error, uint16_t cleared)
{
	assert_int_equal(cycle(error), -EIO);
	assert_int_equal(linmot_axis_acknowledge(axis), 0);
	assert_int_equal(cycle(braking), LINMOT_BUSY);
	assert_int_equal(*control, off);
	assert_int_equal(cycle(error), LINMOT_BUSY);
	assert_int_equal(cycle(error), LINMOT_BUSY);
	assert_int_equal(*control, off | 0x80);
	assert_int_equal(cycle(cleared), LINMOT_BUSY);
	assert_int_equal(*control, off);
	assert_int_equal(cycle(cleared), 0);
}

static void test_native_acknowledge(void **state)
{
	check_acknowledge(&image.last.data.control_word, NATIVE_OFF, LINMOT_STATE_QUICK_STOP << 8,
			  NATIVE_ERROR, NATIVE_READY);
}

static void test_ds402_acknowledge(void **state)
{
	check_acknowledge(&image.last.data.ds402_control, DS402_DISABLE_VOLTAGE, 0x000f,
			  DS402_STATUS_FAULT, DS402_DISABLED);
}

static void test_a_freeze_stops_ds402_homing(void **state)
{
	assert_int_equal(linmot_axis_home(axis), 0);
	assert_int_equal(cycle(DS402_ENABLED), LINMOT_BUSY);
	assert_int_equal(linmot_axis_freeze(axis, true), 0);
	assert_true(image.last.data.ds402_control & DS402_CONTROL_HALT);
	while (cycle(DS402_ENABLED | DS402_STATUS_TARGET_REACHED) == LINMOT_BUSY)
		;
	assert_int_equal(linmot_axis_update(axis), -ECANCELED);
	assert_int_equal(linmot_axis_freeze(axis, false), -EBADFD);
}

static void test_no_stream_begins_while_ds402_runs(void **state)
{
	assert_int_equal(linmot_axis_run(axis, 1000, linmot_m_per_s2(-1)), -ERANGE);
	assert_int_equal(linmot_axis_run(axis, 1000, 0), 0);
	while (cycle(DS402_ENABLED | DS402_STATUS_TARGET_REACHED) == LINMOT_BUSY)
		;
	assert_int_equal(linmot_axis_stream_begin(axis, LINMOT_STREAM_P, 0, 0), -EBADFD);
}

#define axis_test(test, open) cmocka_unit_test_setup_teardown(test, open, close_axis)

int main(void)
{
	const struct CMUnitTest tests[] = {
		axis_test(test_update_feeds_the_watchdog_after_a_refusal, open_native),
		axis_test(test_a_move_ends_though_each_cycle_sets_the_freeze, open_native),
		axis_test(test_negative_speeds_and_nan_move_nothing, open_native),
		axis_test(test_trip_ends_once_the_drive_obeys, open_native),
		axis_test(test_native_acknowledge, open_native),
		axis_test(test_ds402_acknowledge, open_ds402),
		axis_test(test_a_freeze_stops_ds402_homing, open_ds402),
		axis_test(test_no_stream_begins_while_ds402_runs, open_ds402),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
