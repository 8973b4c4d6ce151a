// SPDX-License-Identifier: GPL-2.0-or-later
/* liblinmot's units, states and texts, and what it refuses to open. */
#include <errno.h>
#include <linmot.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include <cmocka.h>

#include "common/base.h"

#define FIELD(name) LINMOT_FIELD_BIT(LINMOT_FIELD_##name)

static void test_quantities(void **state)
{
	static const struct {
		enum linmot_quantity quantity;
		int result;
		const char *text;
		int64_t counts;
	} cases[] = {
		{ LINMOT_QUANTITY_POSITION, 0, "50mm", 500000 },
		{ LINMOT_QUANTITY_POSITION, 0, " -50.0001 MM", -500001 },
		{ LINMOT_QUANTITY_POSITION, 0, "+.5\xc2\xb5m", 5 },
		{ LINMOT_QUANTITY_POSITION, 0, "0.00005mm", 1 },
		{ LINMOT_QUANTITY_POSITION, 0, "2in", 508000 },
		{ LINMOT_QUANTITY_POSITION, 0, "0", 0 },
		{ LINMOT_QUANTITY_VELOCITY, 0, "250mm/s", 250000 },
		{ LINMOT_QUANTITY_ACCELERATION, 0, "1e1m/s\xc2\xb2", 1000000 },
		{ LINMOT_QUANTITY_ACCELERATION, 0, "10 m/s^2", 1000000 },
		{ LINMOT_QUANTITY_TIME, 0, "1.5min", 90000000000 },
		{ LINMOT_QUANTITY_TIME, 0, "2h", 7200000000000 },
		{ LINMOT_QUANTITY_POSITION, -EINVAL, "50" },
		{ LINMOT_QUANTITY_POSITION, -EINVAL, "1,5mm" },
		{ LINMOT_QUANTITY_POSITION, -EINVAL, "5m/s" },
		{ LINMOT_QUANTITY_POSITION, -EINVAL, "nanmm" },
		{ LINMOT_QUANTITY_POSITION, -EINVAL, "" },
		{ LINMOT_QUANTITY_POSITION, -ERANGE, "1e30m" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		int64_t counts = 0;

		assert_int_equal(linmot_quantity_parse(cases[i].quantity, cases[i].text, &counts),
				 cases[i].result);
		assert_int_equal(counts, cases[i].counts);
	}
}

static void test_quantities_read_back_exactly(void **state)
{
	unsigned int seed = 1;

	for (int i = 0; i < 10000; i++) {
		enum linmot_quantity quantity = i % (LINMOT_QUANTITY_RATIO + 1);
		int64_t counts = (rand_r(&seed) - RAND_MAX / 2) * (INT64_C(1) << i % 16), again;
		char text[40];

		linmot_quantity_format(quantity, counts, text, sizeof(text));
		assert_int_equal(linmot_quantity_parse(quantity, text, &again), 0);
		assert_int_equal(again, counts);
	}
}

static void test_doubles_round_and_saturate(void **state)
{
	assert_int_equal(linmot_mm(-0.00016), -2);
	assert_int_equal(linmot_mm(1e9), INT32_MAX);
	assert_int_equal(linmot_mm(-INFINITY), INT32_MIN);
	assert_true(linmot_to_mm(-15000) == -1.5);
}

static struct linmot_state decode(uint64_t fields, struct linmot_input_data data)
{
	const struct linmot_input sample = {
		.flags = LINMOT_INPUT_VALID,
		.link = LINMOT_LINK_ONLINE,
		.data = data,
	};
	struct linmot_state state;

	linmot_state_decode(fields, &sample, &state);
	return state;
}

static struct linmot_state decode_state_var(uint16_t state_var)
{
	return decode(FIELD(STATE_VAR), (struct linmot_input_data){ .state_var = state_var });
}

/* profinet 11.2. */
static void test_the_manuals_states(void **unused)
{
	struct linmot_state state = decode_state_var(0x0200);

	assert_int_equal(state.main_state, LINMOT_STATE_READY_TO_SWITCH_ON);
	assert_false(state.enabled);
	assert_string_equal(linmot_main_state_text(state.main_state), "ready to switch on");
	assert_int_equal(decode_state_var(0x090f).main_state, LINMOT_STATE_HOMING);
	state = decode_state_var(0x08c0);
	assert_int_equal(state.main_state, LINMOT_STATE_OPERATION_ENABLED);
	assert_true(state.online && state.enabled && state.homed && !state.moving);
}

static void test_errors_from_every_map(void **unused)
{
	struct linmot_state state = decode_state_var(0x0403);

	assert_true(state.faulted);
	assert_int_equal(state.error_code, 0x03);

	/* powerlink 6.3. */
	state = decode(FIELD(DS402_STATUS) | FIELD(DS402_ERROR),
		       (struct linmot_input_data){ .ds402_status = 0x0008, .ds402_error = 0x1083 });
	assert_int_equal(state.main_state, LINMOT_STATE_ERROR);
	assert_int_equal(state.error_code, 0x03);
	assert_int_equal(linmot_ds402_error_code(0x2310), 0);

	state = decode(FIELD(STATUS_WORD), (struct linmot_input_data){ .status_word = 0x0808 });
	assert_true(state.faulted && state.homed && !state.error_code);
}

static void test_data_that_is_not_valid_says_nothing(void **unused)
{
	const struct linmot_input sample = { .data.state_var = 0x08e0 };
	struct linmot_state state;

	linmot_state_decode(FIELD(STATE_VAR), &sample, &state);
	assert_false(state.online || state.enabled || state.homed || state.moving);
}

static void test_texts(void **state)
{
	for (unsigned int cause = LINMOT_STOP_WATCHDOG; cause <= LINMOT_STOP_REMOVED; cause++)
		assert_non_null(linmot_stop_cause_text(cause));
	for (unsigned int code = 0x80; code <= 0x86; code++)
		assert_non_null(linmot_error_text(code));
	assert_string_equal(linmot_warning_text(7), "not homed");
	assert_null(linmot_warning_text(16));
	assert_null(linmot_error_text(0xc0));
	assert_null(linmot_main_state_text(7));
	assert_string_equal(linmot_homing_method_name(0x11), "none");
	assert_int_equal(linmot_ds402_object_by_name("Home_Offset")->index, 0x607c);
}

static void test_an_empty_file_is_no_drive(void **state)
{
	char path[] = "/tmp/linmot-XXXXXX";
	struct linmot_drive *drive;
	int fd = mkstemp(path), ret;

	assert_true(fd >= 0);
	close(fd);
	ret = linmot_drive_open(path, 0, &drive);
	unlink(path);
	assert_int_equal(ret, -ENODEV);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_quantities),
		cmocka_unit_test(test_quantities_read_back_exactly),
		cmocka_unit_test(test_doubles_round_and_saturate),
		cmocka_unit_test(test_the_manuals_states),
		cmocka_unit_test(test_errors_from_every_map),
		cmocka_unit_test(test_data_that_is_not_valid_says_nothing),
		cmocka_unit_test(test_texts),
		cmocka_unit_test(test_an_empty_file_is_no_drive),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
