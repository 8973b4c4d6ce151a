/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A drive's options; docs/simulator.md explains each. Lengths are in counts. */
#ifndef SIM_OPTIONS_H
#define SIM_OPTIONS_H

#include "drive.h"

struct sim_options {
	uint64_t boot_ns;
	uint64_t flash_ns;
	uint64_t homing_ns;
	uint64_t hardware_test_ns;
	bool homed;
	bool unforced;
	uint16_t force_on;
	unsigned int stream_slack;

	/* How the drive is set up and wired. NAN stands for "off". */
	bool safety;
	bool home_to_initial;
	double jog_step;
	double limit_in;
	double limit_out;

	/* What the manuals leave open. */
	bool armed_outlasts;
	bool strict_state;
	bool target_outlives;
	bool release_moves;
	bool header_reruns;
	bool curve_jumps;
	bool drop_fails;
	bool streams;
	bool table_outlasts_stop;
	bool table_outlasts_command;
	bool start_drops_table;
	bool start_drops_curves;
	bool no_overwrite;
	bool table_locked;
	uint64_t settle_ns;
	uint64_t coast_ns;
};

extern const struct sim_options sim_default_options;

#endif
