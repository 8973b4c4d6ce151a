// SPDX-License-Identifier: GPL-2.0-or-later
/* The keys of CANopen and DeviceNet: the layouts that they give, the load, and the refusals. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/failure.h"
#include "bus/canopen/canopen.h"
#include "bus/devicenet/devicenet.h"
#include "core/map.h"

/* Last, since its macro fail() has the name of one of the daemon's functions. */
#include <cmocka.h>

struct row {
	const char *keys;
	const char *expected;
};

static int parse(struct config **config, const char *protocol, const char *bus_keys,
		 unsigned int drives, const char *drive_keys)
{
	__autofree char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	fprintf(out, "[bus b]\nprotocol = %s\ninterface = can0\n%s\n", protocol, bus_keys);
	for (unsigned int node = 1; node <= drives; node++)
		fprintf(out, "[drive d%u]\nbus = b\nnode = %u\n%s\n", node, node, drive_keys);
	fclose(out);
	return config_parse("test.conf", text, size, config);
}

static void print_entry(FILE *out, const struct linmot_map_entry *entry)
{
	static const char *const names[] = {
		[LINMOT_FIELD_STATUS_WORD] = "status",
		[LINMOT_FIELD_STATE_VAR] = "state",
		[LINMOT_FIELD_WARN_WORD] = "warn",
		[LINMOT_FIELD_ERROR_CODE] = "error",
		[LINMOT_FIELD_COMMAND_ECHO] = "echo",
		[LINMOT_FIELD_ACTUAL_POSITION] = "position",
		[LINMOT_FIELD_DEMAND_POSITION] = "demand",
		[LINMOT_FIELD_DEMAND_CURRENT] = "current",
		[LINMOT_FIELD_ACTUAL_VELOCITY] = "speed",
		[LINMOT_FIELD_INPUT_CHANNEL] = "in",
		[LINMOT_FIELD_CONTROL_WORD] = "control",
		[LINMOT_FIELD_COMMAND_HEADER] = "header",
		[LINMOT_FIELD_COMMAND] = "c",
		[LINMOT_FIELD_OUTPUT_CHANNEL] = "out",
	};

	fprintf(out, " %s", names[entry->field]);
	if (entry->field == LINMOT_FIELD_COMMAND || entry->source)
		fprintf(out, "%u", entry->index);
	if ((entry->source & LINMOT_SOURCE_KIND_MASK) == LINMOT_SOURCE_KIND_UPID)
		fprintf(out, "=%04X", entry->source & UINT16_MAX);
	if (entry->scale)
		fprintf(out, "*%u", entry->scale);
}

/* Each frame in use as its length and its entries; "-" is a word that the image does not hold. */
static void print_frames(FILE *out, const struct map *map, bool output)
{
	const uint16_t *sizes = output ? map->output_frames : map->input_frames;

	for (unsigned int frame = 0; frame < LINMOT_FRAMES_MAX; frame++) {
		unsigned int at = 0;

		if (sizes[frame])
			fprintf(out, "[%c%u/%u", output ? 'R' : 'T', frame + 1, sizes[frame]);
		for (const struct linmot_map_entry *entry = map->entries;
		     entry < map->entries + map->count; entry++) {
			if (entry->frame != frame ||
			    (entry->field >= LINMOT_FIELD_CONTROL_WORD) != output)
				continue;
			for (; at < entry->offset; at += 2)
				fputs(" -", out);
			print_entry(out, entry);
			at += entry->length;
		}
		fputs(sizes[frame] ? "]" : "", out);
	}
}

static void assert_has(const char *text, const char *part)
{
	if (!strstr(text, part))
		fail_msg("'%s' is not in '%s'", part, text);
}

static void check_layouts(const char *protocol, const struct row *rows)
{
	for (; rows->keys; rows++) {
		__autofree char *text = NULL;
		const struct drive_config *drive;
		struct config *config;
		struct map map = {};
		size_t size;
		FILE *out;
		int err;

		err = parse(&config, protocol, "cycle = 10ms", 1, rows->keys);
		if (err)
			fail_msg("%s", failure_text(err));
		drive = STAILQ_FIRST(&STAILQ_FIRST(&config->buses)->drives);
		if (drive->bus->schema == &canopen_bus_type.schema)
			err = canopen_map(drive,
					  ((struct canopen_settings *)drive->settings)->generation,
					  &map);
		else
			err = devicenet_map(drive, &map);
		assert_int_equal(err, 0);

		out = open_memstream(&text, &size);
		print_frames(out, &map, false);
		print_frames(out, &map, true);
		fclose(out);
		assert_has(text, rows->expected);
		config_unref(config);
	}
}

static void check_refusal(const char *protocol, const char *bus_keys, unsigned int drives,
			  const char *drive_keys, const char *expected)
{
	struct config *config;
	int err = parse(&config, protocol, bus_keys, drives, drive_keys);

	if (!err)
		fail_msg("accepted: %s %s", bus_keys, drive_keys);
	assert_has(failure_text(err), "test.conf:");
	assert_has(failure_text(err), expected);
}

#define E1100 "generation = E1100\n"
#define SG5   "generation = sg5\n"

static void canopen_layouts(void **state)
{
	static const struct row rows[] = {
		{ E1100,
		  "[T1/8 status state error warn][T2/8 echo position*1000 current demand*1000][R1/2 control][R2/8 header c0 c2 c4][R3/4 header c6]" },
		{ "generation = B1100\nposition_step = 100", "[T2/8 echo position*100 current" },
		{ E1100 "txpdo1 = actual_position, state_var demand_current",
		  "[T1/8 state current position][T2/8 echo - - demand*1000]" },
		{ E1100 "txpdo1 = status_word actual_position_high\ntxpdo2 = none",
		  "[T1/4 status position*65536][R1" },
		{ E1100 "txpdo1 = status_word actual_position_high",
		  "[T1/4 status][T2/8 echo position*1000" },
		{ E1100 "txpdo1 = status_word actual_position_low upid_16\nread_upids = 0x1BBD",
		  "[T1/6 status - in0=1BBD]" },
		{ E1100
		  "txpdo2 = upid_32 command_echo\ntxpdo3 = upid_16 upid_32\nread_upids = 1 2 3",
		  "[T2/6 echo in0=0001][T3/6 in1=0002 in2=0003]" },
		{ E1100 "rxpdo1 = control_word command_0_3\nrxpdo2 = none\nrxpdo3 = none",
		  "[R1/8 control header c0 c2]" },
		{ E1100 "rxpdo3 = command_6_11", "[R3/8 header c6 c8 c10]" },
		{ E1100 "rxpdo3 = direct_parameter command_6_9\nwrite_upids = 0x13A6",
		  "[R3/8 header c6 c8 out0=13A6]" },
		{ E1100 "rxpdo1 = control_word upid_32\nwrite_upids = 0x13A6",
		  "[R1/6 control out0=13A6]" },
		{ SG5,
		  "[T1/8 status state position][T2/8 demand current][T3/4 warn error][R1/8 control header c0 c2][R2/8 c4 c6 c8 c10][R3/8 c12 c14 c16 c18]" },
		{ SG5 "read_upids = 0x1BBD 0x1BAF\nwrite_upids = 0x13A6",
		  "[T4/6 in0=1BBD in1=1BAF][R1/8 control header c0 c2][R2/8 c4 c6 c8 c10][R3/8 c12 c14 c16 c18][R4/4 out0=13A6]" },
		{ SG5 "txpdo2 = none\ntxpdo3 = warn_word error_code upid_32\nread_upids = 0x1BAF",
		  "position][T3/8 warn error in0=1BAF][R1" },
		{},
	};

	check_layouts("canopen", rows);
}

/* DeviceNet manual, chapter 6, comes first. */
static void devicenet_layouts(void **state)
{
	static const struct row rows[] = {
		{ "", "[T1/18 status state warn position][R1/20 control header c0 c4 c8 c12]" },
		{ "command_words = 3", "[R1/8 control header c0]" },
		{ "command_words = 0", "[R1/2 control]" },
		{ "command_words = 6\nparameter_channel = yes\nwrite_upids = 0x13A6",
		  "[R1/20 control header c0 c4 c8 out1 out0=13A6]" },
		{ "parameter_channel = yes", "c12 out1 out0]" },
		{ "inputs = command_echo warn_word error_code state_var status_word\nmonitoring = none",
		  "[T1/10 status state error warn echo]" },
		{ "monitoring = unused upid actual_velocity\nread_upids = 0x1BBD",
		  "[T1/18 status state warn - - in0=1BBD speed]" },
		{},
	};

	check_layouts("devicenet", rows);
}

static void canopen_drives_refused(void **state)
{
	static const struct row rows[] = {
		{ E1100 "txpdo1 = status_word state_var error_code actual_position", "10 bytes" },
		{ E1100 "txpdo3 = status_word", "cannot map status_word" },
		{ E1100 "txpdo4 = upid_16", "only three PDOs" },
		{ E1100 "txpdo1 = warn_word", "a stop could not be confirmed" },
		{ E1100 "txpdo1 = none status_word", "give it alone" },
		{ E1100 "txpdo1 = actual_position_low actual_position_high",
		  "write actual_position" },
		{ E1100 "rxpdo1 = none", "map control_word" },
		{ E1100 "rxpdo2 = none", "command_6_7 does not follow" },
		{ E1100 "rxpdo1 = control_word command_0_3", "command_0_5 does not follow" },
		{ E1100 "rxpdo3 = command_6_7 command_6_9", "command_6_9 does not follow" },
		{ E1100 "rxpdo3 = direct_parameter", "add one to write_upids" },
		{ E1100 "read_upids = 0x1BBD", "1BBDh has no place" },
		{ "generation = B1100\nrxpdo3 = direct_parameter", "cannot map direct_parameter" },
		{ SG5 "read_upids = 0x1234", "1234h has no place" },
		{ SG5 "rxpdo2 = command_0_5", "cannot map command_0_5" },
		{ "txpdo2 = warn_word", "cannot map warn_word" },
		{ "event_time = 5ms", "add transmission = event" },
		{ "transmission = event\ninhibit_time = 150us", "multiple of 100us" },
		{ "transmission = event\nevent_time = 5ms", "shorter than the inhibit time" },
		{},
	};

	for (const struct row *row = rows; row->keys; row++)
		check_refusal("canopen", "cycle = 10ms", 1, row->keys, row->expected);
}

static void devicenet_drives_refused(void **state)
{
	static const struct row rows[] = {
		{ "command_words = 4", "give 3, 6 or 9" },
		{ "write_upids = 0x13A6", "parameter_channel = yes" },
		{ "parameter_channel = yes\nwrite_upids = 1 2", "only one" },
		{ "inputs = warn_word", "a stop could not be confirmed" },
		{ "monitoring = unused upid unused demand_current", "3 monitoring channels" },
		{ "monitoring = actual_position actual_position", "twice" },
		{ "monitoring = upid", "add one to read_upids" },
		{ "monitoring = none unused", "stands alone" },
		{ "read_upids = 0x1BBD", "1BBDh has no channel" },
		{},
	};

	for (const struct row *row = rows; row->keys; row++)
		check_refusal("devicenet", "cycle = 10ms", 1, row->keys, row->expected);
}

static void buses_refused(void **state)
{
	check_refusal("canopen", "cycle = 10ms\nmaster_node = 1", 1, "",
		      "the master's own address");
	check_refusal("canopen", "cycle = 10ms\nsupervision = 29ms", 1, "", "at least 30ms");
	check_refusal("devicenet", "cycle = 10ms\nsupervision = 39ms", 1, "", "at least 40ms");
	check_refusal("devicenet", "cycle = 10ms\nbitrate = 1M", 1, "", "125k, 250k or 500k");
	check_refusal("canopen", "cycle = 10ms\nbitrate = 500", 1, "", "out of range");
	check_refusal("canopen", "cycle = 10ms\nbitrate = 500 kHz", 1, "", "not a bit rate");
	check_refusal("canopen", "cycle = 10ms", 1, "transmission = event\ninhibit_time = 100us",
		      "fit into no other");
}

static void bit_rates(void **state)
{
	static const char *const texts[] = { "250000", "250k", "250 kbit/s", "0.25M", "250 kBaud" };

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		uint32_t rate = 0;

		assert_int_equal(can_parse_bitrate(texts[i], &rate), 0);
		assert_int_equal(rate, 250000);
	}
}

/* The bits are added up here from the frames' lengths, at 55 + 10 for each byte. */
static void shortest_cycle(void **state)
{
	static const struct {
		const char *protocol, *bitrate, *keys;
		unsigned int drives, wire_us;
	} rows[] = {
		{ "canopen", "1M", E1100, 1, 55 + 65 + 120 + 75 + 135 + 95 + 2 * 135 },
		{ "canopen", "1M", "", 1, 55 + 65 + 120 + 5 * 135 + 95 },
		{ "canopen", "1M", E1100, 16, 55 + 65 + 4 * 120 + 16 * 575 },
		{ "canopen", "125k", E1100, 2, 8 * (55 + 65 + 120 + 2 * 575) },
		{ "devicenet", "500k", "", 8, 2 * 8 * (4 * 135 + 125 + 105) },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		unsigned int cycle_us = rows[i].wire_us + 100;
		char keys[64], expected[64];
		struct config *config;
		uint32_t bitrate;

		can_parse_bitrate(rows[i].bitrate, &bitrate);
		cycle_us += 270 * (1000000 / bitrate);
		snprintf(expected, sizeof(expected), "the shortest cycle that fits is %uus",
			 cycle_us);
		snprintf(keys, sizeof(keys), "bitrate = %s\ncycle = %uus", rows[i].bitrate,
			 cycle_us - 1);
		check_refusal(rows[i].protocol, keys, rows[i].drives, rows[i].keys, expected);
		snprintf(keys, sizeof(keys), "bitrate = %s\ncycle = %uus", rows[i].bitrate,
			 cycle_us);
		assert_int_equal(parse(&config, rows[i].protocol, keys, rows[i].drives,
				       rows[i].keys),
				 0);
		config_unref(config);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(canopen_layouts),
		cmocka_unit_test(devicenet_layouts),
		cmocka_unit_test(canopen_drives_refused),
		cmocka_unit_test(devicenet_drives_refused),
		cmocka_unit_test(buses_refused),
		cmocka_unit_test(bit_rates),
		cmocka_unit_test(shortest_cycle),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
