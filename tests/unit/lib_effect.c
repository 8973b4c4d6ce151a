// SPDX-License-Identifier: GPL-2.0-or-later
/* What each command and set-point asks of an axis, and the limits held against that. */
#include <errno.h>
#include <linmot.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static const struct linmot_traits traits = {
	.position_step = 1000,
	.velocity_step = 1000,
	.acceleration_step = 10000,
	.max_velocity = 100000,
	.max_acceleration = 200000,
	.min_position = -100000,
	.max_position = 500000,
};

static char problem[256];

static bool ends_with(const char *name, const char *end)
{
	return strlen(name) >= strlen(end) && !strcmp(name + strlen(name) - strlen(end), end);
}

/* The vendor's names say much of it, and the rules go by the IDs. */
static void test_the_rules_agree_with_the_names(void **state)
{
	const struct linmot_command_info *info;
	size_t unseen = 0;

	for (size_t i = 0; (info = linmot_command_at(i)); i++) {
		const struct linmot_command command = { info->id };
		const char *name = info->name;
		bool armed = strstr(name, "-on-rise") || strstr(name, "-on-fall");
		struct linmot_effect effect;

		linmot_command_effect(&command, &traits, &effect);
		if (armed != (effect.completion == LINMOT_COMPLETION_ARMED))
			fail_msg("%s", name);
		if ((!strncmp(name, "wait-", 5) || !strncmp(name, "if-", 3) ||
		     !strncmp(name, "modify-", 7)) &&
		    (effect.completion != LINMOT_COMPLETION_TAKEN || effect.flags))
			fail_msg("%s", name);
		if (ends_with(name, "-go-to-pos") &&
		    (effect.completion != LINMOT_COMPLETION_TARGET ||
		     !(effect.flags & LINMOT_EFFECT_ABSOLUTE)))
			fail_msg("%s", name);
		if (strstr(name, "increment") && effect.flags & LINMOT_EFFECT_ABSOLUTE)
			fail_msg("%s", name);
		unseen += effect.completion == LINMOT_COMPLETION_UNSEEN;
	}
	/* Indexing and winding in two forms each, the cams, the current mode and the reset. */
	assert_int_equal(unseen, 7);
}

static void test_commands_are_held_against_the_limits(void **state)
{
	static const struct {
		const char *text;
		const char *problem;
	} rows[] = {
		{ "vai-go-to-pos target_pos=50mm vmax=0.1m/s acc=2m/s2 dec=2m/s2" },
		{ "vai-stop dec=100m/s2" },
		{ "wait-until-actual-velocity-greater-than act_vel=1m/s" },
		{ "master-homing home_pos=1m" },
		{ "vai-go-to-pos target_pos=50.0001mm vmax=0.1m/s acc=2m/s2 dec=2m/s2", "beyond" },
		{ "vai-16-go-to-pos-on-rise target_pos=-11mm vmax=1mm/s acc=1m/s2 dec=1m/s2",
		  "-11mm" },
		{ "time-curve-to-pos-with-default-speed curve_id=1 target_pos=51mm", "beyond" },
		{ "vai-16-go-to-pos target_pos=0 vmax=101mm/s acc=1m/s2 dec=1m/s2", "max_speed" },
		{ "vai-go-to-pos target_pos=0 vmax=0.1m/s acc=1m/s2 dec=3m/s2", "3m/s2" },
		{ "vai-predef-acc-go-to-pos target_pos=0 vmax=0.1m/s", "drive chooses" },
		{ "0x0ce0 bytes=40420f0040420f00", "drive chooses" },
	};

	for (size_t i = 0; i < sizeof(rows) / sizeof(rows[0]); i++) {
		struct linmot_command command;
		struct linmot_effect effect;
		int ret;

		if (linmot_command_parse(&command, rows[i].text, &traits, problem, sizeof(problem)))
			fail_msg("%s: %s", rows[i].text, problem);
		linmot_command_effect(&command, &traits, &effect);
		ret = linmot_effect_check(&effect, &traits, problem, sizeof(problem));
		if (rows[i].problem ? ret != -ERANGE || !strstr(problem, rows[i].problem) : ret)
			fail_msg("%s: %d, %s", rows[i].text, ret, problem);
	}
}

static int check_stream(enum linmot_stream_kind kind, int32_t first, int32_t second, int32_t third)
{
	const struct linmot_setpoint setpoints[] = { { first, first },
						     { second, second },
						     { third, third } };
	struct linmot_effect effect;

	linmot_stream_effect(kind, 2000000, setpoints, &effect);
	return linmot_effect_check(&effect, &traits, problem, sizeof(problem));
}

/* In 2 ms, 0.1 m/s is 2,000 counts, and 2 m/s2 adds 80 to that, or 4,000 um/s. */
static void test_streams_are_held_against_the_limits(void **state)
{
	assert_int_equal(check_stream(LINMOT_STREAM_P, 0, 2000, 4001), 0);
	assert_int_equal(check_stream(LINMOT_STREAM_P, 0, -2000, -4002), -ERANGE);
	assert_int_equal(check_stream(LINMOT_STREAM_P, 0, 100, 282), 0);
	assert_int_equal(check_stream(LINMOT_STREAM_P, 0, 100, 283), -ERANGE);
	assert_int_equal(check_stream(LINMOT_STREAM_P, 500000, 500000, 500001), -ERANGE);
	assert_int_equal(check_stream(LINMOT_STREAM_P, 200000, 200000, 200000), 0);
	assert_int_equal(check_stream(LINMOT_STREAM_PV, 200000, 200000, 200000), -ERANGE);
	assert_int_equal(check_stream(LINMOT_STREAM_VELOCITY, 0, 0, 4000), 0);
	assert_int_equal(check_stream(LINMOT_STREAM_VELOCITY, 0, 0, -4002), -ERANGE);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_the_rules_agree_with_the_names),
		cmocka_unit_test(test_commands_are_held_against_the_limits),
		cmocka_unit_test(test_streams_are_held_against_the_limits),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
