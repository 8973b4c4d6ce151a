// SPDX-License-Identifier: GPL-2.0-or-later
/* The verbs of `linmot-sim ctl`, at the serving end. */
#include <stdio.h>
#include <string.h>

#include "canopen/canopen.h"
#include "core/control.h"
#include "support/sim_front.h"

/* Returns the reply's error, which is empty on success. */
static const char *ctl(const char *request)
{
	char words[128], *argv[SIM_REQUEST_WORDS], *rest = words;
	static struct sim_reply reply;
	int argc = 0;

	snprintf(words, sizeof(words), "%s", request);
	while (rest && argc < SIM_REQUEST_WORDS)
		argv[argc++] = strsep(&rest, " ");
	reply = (struct sim_reply){ .fd = -1 };
	sim_verb_run(front.node, argc, argv, &reply);
	return reply.error;
}

static void test_a_fault_takes_only_its_own_settings(void **state)
{
	static const char *const good[] = {
		"fault lose in cyclic skip=1 every=11 count=3 delay=1250us",
		"fault silent acyclic",
		"fault unplug count=2",
		"fault wrong-value percent=5 seed=2",
		"fault slow delay=1s",
		"fault deaf mask=0x10",
		"fault flood rate=10",
	};
	static const char *const bad[] = {
		"fault deaf count=1",	"fault slow every=2",	     "fault silent in",
		"fault lose mask=1",	"fault wrong-answer cyclic", "fault twin delay=1s",
		"fault blocked rate=1",
	};

	host_start(&sim_canopen_front, "d:1:E1100,fast");
	for (size_t i = 0; i < ARRAY_SIZE(good); i++)
		assert_string_equal(ctl(good[i]), "");
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		assert_non_null(strstr(ctl(bad[i]), "bad setting"));
}

static void test_switches_are_on_or_off(void **state)
{
	host_start(&sim_canopen_front, "d:1:E1100,fast");
	assert_string_equal(ctl("set homed=on fixed-supervision=on"), "");
	assert_true(front_int("homed"));
	assert_string_equal(ctl("set homed=off"), "");
	assert_false(front_int("homed"));
}

static void test_swap_judges_options_by_the_new_model(void **state)
{
	host_start(&sim_canopen_front, "d:1:E1100,fast");
	assert_string_equal(ctl("swap SG5 rx2=slave6 tx4=0x1bbc"), "");
	assert_non_null(strstr(ctl("swap E1100 rx2=slave6"), "bad value"));
}

static void test_swap_refuses_a_model_that_the_bus_lacks(void **state)
{
	static struct sim_front newer_only;

	newer_only = sim_canopen_front;
	newer_only.oldest = SIM_SG5;
	host_start(&newer_only, "d:1:E1250,fast");
	assert_non_null(strstr(ctl("swap B1100"), "cannot join"));
	assert_string_equal(front_text("model"), "E1250");
}

static void test_each_drive_keeps_its_error_text(void **state)
{
	uint32_t characters;

	host_start(&sim_canopen_front, "a:1:E1100,fast");
	ctl("error 0x30 AAAA");
	front_add("b:2:E1100,fast");
	ctl("error 0x30 BBBB");
	sim_log_text(sim_bus_find(front.bus, "a")->drive, 0x30, 0, &characters);
	assert_int_equal(characters, 0x41414141);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		front_test(test_a_fault_takes_only_its_own_settings),
		front_test(test_switches_are_on_or_off),
		front_test(test_swap_judges_options_by_the_new_model),
		front_test(test_swap_refuses_a_model_that_the_bus_lacks),
		front_test(test_each_drive_keeps_its_error_text),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
