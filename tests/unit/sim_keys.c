// SPDX-License-Identifier: GPL-2.0-or-later
/* The keys that `linmot-sim ctl` prints are public: each stays, and each is in the docs. */
#include <stdio.h>
#include <string.h>

#include "canopen/canopen.h"
#include "core/control.h"
#include "devicenet/devicenet.h"
#include "powerlink/front.h"
#include "profinet/profinet.h"
#include "support/sim_front.h"

#define EVERY_BUS                                                                                \
	"name bus address pid model serial powered booted mc_running main_state sub_state "      \
	"enabled homed moving in_target armed brake position_mm demand_mm target_mm "            \
	"velocity_mm_s control_word "                                                            \
	"command_header status_word warn_word error_code table_entry flash_busy ds402_state "    \
	"ds402_mode ds402_control_word ds402_position_mm now_ns cycle period_ns mark_ns "        \
	"mark_cycle outputs_ns outputs_cycle control_ns control_cycle command_ns command_cycle " \
	"motion_ns motion_cycle standstill_ns standstill_cycle first_stop_ns "                   \
	"first_stop_cycle stop_ns stop_cycle bus_lost_ns "                                       \
	"bus_lost_cycle command_cycle_ns boots enable_requests enables acknowledges homings "    \
	"commands decoded_only motion_starts stop_requests errors bus_losses stream_points "     \
	"stream_gaps service_requests rom_writes flash_writes missed_cycles "                    \
	"interval_error_max_ns violations last_violation last_error stop_word travel_mm "        \
	"interval_error_mean_ns frames_in frames_out fault_strikes operational bus_state "
#define CAN_BUS                                                                                  \
	"refusals last_refusal wire_bitrate wire_frames wire_load_percent wire_longest_wait_us " \
	"wire_overloads wire_last_overload wire_dropped wire_error_frames wire_bus_off "

static bool page_names(const char *path, const char *key)
{
	FILE *file = fopen(path, "re");
	static char text[32768];
	char quoted[40];
	size_t size;

	assert_non_null(file);
	size = fread(text, 1, sizeof(text), file);
	fclose(file);
	assert_in_range(size, 1, sizeof(text) - 1);
	snprintf(quoted, sizeof(quoted), "`%s`", key);
	return memmem(text, size, quoted, strlen(quoted));
}

/* A moment is listed without its suffix. */
static void assert_documented(const char *key)
{
	const char *suffix = strrchr(key, '_');
	char moment[32];

	if (page_names("docs/simulator.md", key) || page_names("docs/simulator-buses.md", key))
		return;
	if (suffix && (!strcmp(suffix, "_ns") || !strcmp(suffix, "_cycle"))) {
		snprintf(moment, sizeof(moment), "%.*s", (int)(suffix - key), key);
		if (page_names("docs/simulator.md", moment))
			return;
	}
	fail_msg("the docs lack the key %s", key);
}

static void assert_keys(const struct sim_front *type, const char *request, const char *expected)
{
	char words[32], *argv[2] = { words, words }, keys[2048] = "";
	static struct sim_reply reply;

	front_start(type);
	assert_int_equal(sim_bus_add(front.bus, "d:1:C1250,off,ds402", &front.node), 0);
	snprintf(words, sizeof(words), "%s", request);
	strsep(&argv[1], " ");
	reply.report.count = 0;
	sim_verb_run(front.node, argv[1] ? 2 : 1, argv, &reply);
	for (unsigned int i = 0; i < reply.report.count; i++) {
		size_t used = strlen(keys);

		snprintf(keys + used, sizeof(keys) - used, "%s ", reply.report.items[i].key);
		assert_documented(reply.report.items[i].key);
	}
	assert_string_equal(keys, expected);
}

static void close_no_socket(struct sim_bus *bus)
{
}

static void test_keys_of_show(void **state)
{
	static struct sim_front powerlink;

	powerlink = sim_powerlink_front;
	powerlink.close = close_no_socket;
	assert_keys(&powerlink, "show",
		    EVERY_BUS
		    "bus_cycle bus_starts bus_resets cycle_us "
		    "soc_tolerance_ns soc_threshold preq_threshold soc_losses preq_losses "
		    "preq_bytes pres_bytes error_signalling sdo_open ");
	assert_keys(&sim_canopen_front, "show", EVERY_BUS "supervised sdo_requests " CAN_BUS);
	assert_keys(&sim_devicenet_front, "show",
		    EVERY_BUS
		    "supervised packet_rate_ms polls idle_polls explicit_requests " CAN_BUS);
	assert_keys(
		&sim_profinet_front, "show",
		EVERY_BUS
		"supervised station mac ip led_flashes connections last_abort "
		"test_record outputs_dropped alarms_sent alarms_acknowledged refusals last_refusal ");
}

static void test_keys_of_param_and_memory(void **state)
{
	assert_keys(&sim_canopen_front, "param 0x13A6", "ram rom minimum maximum default usage ");
	assert_keys(&sim_canopen_front, "memory",
		    "rom_hash curves curves_hash saved_curves saved_curves_hash entries "
		    "entries_hash saved_entries saved_entries_hash ");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		front_test(test_keys_of_show),
		front_test(test_keys_of_param_and_memory),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
