/* SPDX-License-Identifier: GPL-2.0-or-later */
/* For the programs that try liblinmot on two drives. */
#ifndef LINMOT_TESTS_AXIS_EXPECT_H
#define LINMOT_TESTS_AXIS_EXPECT_H

#include <linmot.h>

extern struct linmot_axis *axes[2];

/* Exits unless @call gives @wanted. */
#define EXPECT(call, wanted) expect(__LINE__, #call, call, wanted)
void expect(int line, const char *call, long result, long wanted);

/* Makes the request of both axes, and waits for its end. */
void both(int (*request)(struct linmot_axis *axis));
/* Waits for a cycle and updates both. Returns the first axis's result. */
int cycle(void);

#endif
