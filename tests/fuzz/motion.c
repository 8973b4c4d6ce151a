// SPDX-License-Identifier: GPL-2.0-or-later
/* A command's text reads back as the same command; a trajectory stays within its rows' range. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formats/input.h"
#include "formats/trajectory.h"
#include "fuzz/fuzz.h"

#define PROBES 64

static void try_command(const char *text)
{
	const struct linmot_traits traits = { 1000, 1000, 10000 };
	struct linmot_command first, second;
	char written[LINMOT_COMMAND_TEXT_SIZE];

	if (linmot_command_parse(&first, text, &traits, written, sizeof(written)))
		return;
	fuzz_assert(linmot_command_format(&first, written, sizeof(written)) < (int)sizeof(written));
	fuzz_assert(!linmot_command_parse(&second, written, NULL, NULL, 0));
	fuzz_assert(first.id == second.id &&
		    !memcmp(first.parameters, second.parameters, sizeof(first.parameters)));
}

static void try_trajectory(struct trajectory *trajectory)
{
	const double *positions = trajectory->columns[TRAJECTORY_POSITION].values;
	double least = INFINITY, most = -INFINITY;

	for (size_t row = 0; row < trajectory->csv.rows; row++) {
		least = fmin(least, positions ? positions[row] : 0);
		most = fmax(most, positions ? positions[row] : 0);
	}
	for (uint64_t i = 0; i <= PROBES + 1; i++) {
		int32_t position =
			trajectory_at(trajectory, trajectory->duration_ns * i / PROBES).position;

		fuzz_assert(position >= least && position <= most);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	__autotext struct linmot_text text = {};
	struct trajectory trajectory = {};
	char *line = strndup((const char *)data, size);

	try_command(line);
	free(line);
	if (!input_decode(&text, data, size) && !trajectory_read(&trajectory, &text))
		try_trajectory(&trajectory);
	trajectory_free(&trajectory);
	return 0;
}
