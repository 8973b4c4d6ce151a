// SPDX-License-Identifier: GPL-2.0-or-later
/* liblinmot's motion commands: between values, bytes and text. */
#include <errno.h>
#include <linmot.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "common/base.h"

#define TRIES 50

static char problem[400];

static int parse(struct linmot_command *command, const char *text)
{
	return linmot_command_parse(command, text, NULL, problem, sizeof(problem));
}

static void assert_bytes(const struct linmot_command *command, uint16_t id, const char *hex)
{
	char wanted[2 * LINMOT_COMMAND_SIZE + 1] = "", got[sizeof(wanted)] = "";
	size_t length = 0;

	for (; *hex; hex++)
		if (*hex != ' ')
			wanted[length++] = *hex;
	for (size_t i = 0; i < command->size; i++)
		snprintf(got + 2 * i, 3, "%02x", command->parameters[i]);
	assert_int_equal(command->id, id);
	assert_string_equal(got, wanted);
}

/* The limits first, then values between them. */
static int64_t pick(const struct linmot_command_parameter *parameter, int try, unsigned int *seed)
{
	uint64_t random = (uint64_t)rand_r(seed) << 31 | (uint64_t)rand_r(seed);
	int64_t max = parameter->max;

	/* A value of either sign decodes as signed. */
	if (parameter->min < 0 && max > INT32_MAX)
		max = INT32_MAX;
	if (try < 2)
		return try ? max : parameter->min;
	return parameter->min + (int64_t)(random % (uint64_t)(max - parameter->min + 1));
}

static void round_trip(const struct linmot_command_info *info, int try, unsigned int *seed)
{
	int64_t values[LINMOT_COMMAND_PARAMETERS_MAX], decoded[LINMOT_COMMAND_PARAMETERS_MAX];
	struct linmot_command command, again;
	char text[LINMOT_COMMAND_TEXT_SIZE];
	size_t count;

	for (count = 0; info->parameters[count]; count++)
		values[count] = pick(info->parameters[count], try, seed);
	assert_int_equal(linmot_command_encode(&command, info->id, values, count), 0);
	assert_int_equal(linmot_command_decode(&command, decoded), count);
	assert_memory_equal(decoded, values, count * sizeof(values[0]));

	assert_in_range(linmot_command_format(&command, text, sizeof(text)), 1, sizeof(text) - 1);
	assert_memory_equal(text, info->name, strlen(info->name));
	assert_int_equal(parse(&again, text), 0);
	assert_memory_equal(&again, &command, sizeof(command));

	assert_int_equal(linmot_command_encode(&command, info->id, values, count + 1), -EINVAL);
	if (!count)
		return;
	values[try % count] = try % 2 ? info->parameters[try % count]->max + 1 :
					info->parameters[try % count]->min - 1;
	assert_int_equal(linmot_command_encode(&command, info->id, values, count), -ERANGE);
}

static void test_every_command_round_trips(void **state)
{
	const struct linmot_command_info *info;
	unsigned int seed = 1;
	size_t count;

	for (count = 0; (info = linmot_command_at(count)); count++) {
		assert_ptr_equal(linmot_command_by_id(info->id | 5), info);
		assert_ptr_equal(linmot_command_by_name(info->name), info);
		for (int try = 0; try < TRIES; try++)
			round_trip(info, try, &seed);
	}
	/* The vendor's 226, of which 9 exist for each of two cams. */
	assert_int_equal(count, 226 + 9);
}

/* The bytes were worked out from the layouts and units, not by the encoder. */
static void test_a_sample_of_each_group(void **state)
{
	static const struct {
		const char *text;
		uint16_t id;
		const char *bytes;
	} samples[] = {
		{ "write-live-parameter upid=13A6h value=3000", 0x0020, "a613 b80b0000" },
		{ "vai-increment-dem-pos pos_inc=-1mm vmax=0.5m/s acc=1m/s2 dec=2m/s2", 0x0110,
		  "f0d8ffff 20a10700 a0860100 400d0300" },
		{ "predef-vai-go-to-pos target_pos=10mm", 0x0200, "a0860100" },
		{ "pva-stream pos=0.1um velocity=-1mm/s acc=-1m/s2", 0x0340,
		  "01000000 18fcffff 6079feff" },
		{ "time-curve-with-offset-time-scale-and-amplitude-scale curve_id=7 curve_offset=1mm time_scale=100% amp_scale=-50%",
		  0x0440, "0700 10270000 1027 0cfe" },
		{ "time-curve-to-pos-with-time curve_id=100 target_pos=50mm curve_time=1s", 0x0430,
		  "6400 20a10700 a0860100" },
		{ "modify-curve-info-block-16-bit-value-in-ram curve_id=1 offset_in_byte=4 value=-2",
		  0x0510, "0100 0400 feff" },
		{ "setup-encoder-cam-on-rise-with-delay-counts curve_id=2 curve_start_delay_count=65536",
		  0x0690, "0200 00000100" },
		{ "start-predef-vai-encoder-position-indexing target_pos=1in", 0x0710, "30e00300" },
		{ "vai-16-go-to-pos target_pos=-1 vmax=1000 acc=100 dec=256", 0x0900,
		  "ffff e803 6400 0001" },
		{ "predef-vai-16-increment-dem-pos pos_inc=-256", 0x0a10, "00ff" },
		{ "vai-predef-acc-go-to-pos target_pos=0 vmax=1m/s", 0x0b00, "00000000 40420f00" },
		{ "vai-dec-acc-go-to-pos-with-max-curr target_pos=1mm vmax=1mm/s acc_dec=1m/s2 demand_curr_limit=1.5A",
		  0x0c50, "10270000 e8030000 a0860100 dc05" },
		{ "vai-go-to-cmd-tab-var1-pos vmax=1m/s acc=10m/s2 dec=1m/s2", 0x0d40,
		  "40420f00 40420f00 a0860100" },
		{ "sin-va-go-to-pos target_pos=50mm vmax=1m/s acc=1m/s2", 0x0e00,
		  "20a10700 40420f00 a0860100" },
		{ "bestehorn-vaj-go-to-pos target_pos=50mm vmax=1m/s acc=1m/s2 jerk=100m/s3",
		  0x0f00, "20a10700 40420f00 a0860100 40420f00" },
		{ "encoder-cam-set-value counter_value=-1", 0x1040, "ffffffff" },
		{ "encoder-cam-2-change-amplitude-scale-and-length amp_scale=100% cam_length_in_counts=4096",
		  0x1280, "e803 00100000" },
		{ "start-command-table-command entry=255", 0x2000, "ff00" },
		{ "wait-time time=1s", 0x2100, "10270000" },
		{ "wait-until-current-less-than current=-1A", 0x22f0, "18fc" },
		{ "add-to-cmd-table-var-2 add_value=258", 0x2430, "02010000" },
		{ "if-cmd-table-var-1-less-than condition_value=-5 goto_true=3 goto_false=4",
		  0x2500, "fbffffff 0300 0400" },
		{ "if-masked-status-word-equal-than status_word_bit_mask=0x0800 condition_value=0x0800 goto_true=1 goto_false=2",
		  0x2640, "0008 0008 0100 0200" },
		{ "encoder-winding-stop-adaptation", 0x3040, "" },
		{ "encoder-curve-winding-start-with-default-parameters curve_id=9", 0x3100,
		  "0900" },
		{ "force-ctrl-change-target-force target_force=-2.5N", 0x3820, "e7ff" },
		{ "current-command-mode demand_current=-1A", 0x3900, "18fcffff" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		struct linmot_command command;

		if (parse(&command, samples[i].text))
			fail_msg("%s", problem);
		assert_bytes(&command, samples[i].id, samples[i].bytes);
	}
}

/* devicenet 10.5 and 10.6, and profinet 11.3. */
static void test_the_manuals_go_to_position(void **state)
{
	static const uint16_t words[][8] = {
		{ 0xa120, 0x0007, 0x4240, 0x000f, 0x4240, 0x000f, 0x4240, 0x000f },
		{ 0x0000, 0x0000, 0x4240, 0x000f, 0x4240, 0x000f, 0x4240, 0x000f },
	};
	struct linmot_command command;

	assert_int_equal(linmot_mm(50), 0x0007a120);
	assert_int_equal(linmot_m_per_s(1), 0x000f4240);
	assert_int_equal(linmot_m_per_s2(10), 0x000f4240);
	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		assert_int_equal(linmot_command_go_to(&command, linmot_mm(i ? 0 : 50),
						      linmot_m_per_s(1), linmot_m_per_s2(10),
						      linmot_m_per_s2(10)),
				 0);
		assert_int_equal(command.id, 0x0100);
		assert_int_equal(command.size, sizeof(words[i]));
		for (size_t word = 0; word < ARRAY_SIZE(words[i]); word++)
			assert_int_equal(command.parameters[2 * word] |
						 command.parameters[2 * word + 1] << 8,
					 words[i][word]);
	}
}

static void test_typed_calls(void **state)
{
	struct linmot_command command;

	assert_int_equal(linmot_command_increment(&command, -1, 2, 3, 4), 0);
	assert_bytes(&command, 0x0120, "ffffffff 02000000 03000000 04000000");
	assert_int_equal(linmot_command_stop(&command, 258), 0);
	assert_bytes(&command, 0x0170, "02010000");
	assert_int_equal(linmot_command_curve(&command, 5), 0);
	assert_bytes(&command, 0x0400, "0500");
	assert_int_equal(linmot_command_curve_to(&command, 5, 1, 1000), 0);
	assert_bytes(&command, 0x0430, "0500 01000000 64000000");
	assert_int_equal(linmot_command_table_entry(&command, 3), 0);
	assert_bytes(&command, 0x2000, "0300");
	assert_int_equal(linmot_command_write_parameter(&command, 0x13a6, -2), 0);
	assert_bytes(&command, 0x0020, "a613 feffffff");
	assert_int_equal(linmot_command_curve(&command, 101), -ERANGE);
	assert_int_equal(linmot_command_table_entry(&command, 0), -ERANGE);
}

static void test_16_bit_values_take_units_with_the_drives_steps(void **state)
{
	const struct linmot_traits traits = { 1000, 1000, 10000 };
	const char *text = "vai-16-go-to-pos target_pos=-5.06mm vmax=1m/s acc=10m/s2 dec=7";
	struct linmot_command command;

	assert_int_equal(linmot_command_parse(&command, text, &traits, problem, sizeof(problem)),
			 0);
	assert_bytes(&command, 0x0900, "cdff e803 6400 0700");
	assert_int_equal(parse(&command, text), -EINVAL);
}

static void test_what_has_no_name_keeps_its_bytes(void **state)
{
	static const char *const texts[] = { "0xfff0 bytes=0102", "0x0400 bytes=0000",
					     "0x0400 bytes=010007", "0x0000 bytes=01" };
	char text[LINMOT_COMMAND_TEXT_SIZE];
	struct linmot_command command;

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		assert_int_equal(parse(&command, texts[i]), 0);
		linmot_command_format(&command, text, sizeof(text));
		assert_string_equal(text, texts[i]);
	}
}

static void test_refusals_name_cause_and_remedy(void **state)
{
	static const char *const cases[][2] = {
		{ "", "there is no motion command ''; 'linmotctl commands' lists them" },
		{ "vai-stop", "dec is missing; vai-stop takes dec=" },
		{ "vai-stop dec=1m/s2 dec=1m/s2", "dec is given twice; vai-stop takes dec=" },
		{ "reset now", "'now' is not understood; reset takes nothing" },
		{ "vai-stop dec=5",
		  "dec cannot be '5'; give a number with m/s2, cm/s2, mm/s2 or in/s2" },
		{ "vai-stop dec=-1m/s2",
		  "dec=-1m/s2 is out of range; give 0m/s2 to 42949.67295m/s2" },
		{ "start-command-table-command entry=1.5",
		  "entry cannot be '1.5'; give a whole number" },
		{ "0x0100 bytes=1",
		  "a command by number takes only bytes=; give up to 32 pairs of hex digits" },
	};
	struct linmot_command command;
	char long_text[1026] = "";

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_true(parse(&command, cases[i][0]) < 0);
		assert_string_equal(problem, cases[i][1]);
	}
	memset(long_text, ' ', sizeof(long_text) - 1);
	assert_int_equal(parse(&command, long_text), -EINVAL);
	assert_non_null(strstr(problem, "within 1024 characters"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_every_command_round_trips),
		cmocka_unit_test(test_a_sample_of_each_group),
		cmocka_unit_test(test_the_manuals_go_to_position),
		cmocka_unit_test(test_typed_calls),
		cmocka_unit_test(test_16_bit_values_take_units_with_the_drives_steps),
		cmocka_unit_test(test_what_has_no_name_keeps_its_bytes),
		cmocka_unit_test(test_refusals_name_cause_and_remedy),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
