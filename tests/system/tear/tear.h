/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LINMOT_TESTS_TEAR_H
#define LINMOT_TESTS_TEAR_H

#include <linux/linmot.h>

#define TEAR_SLOTS 16384

/* Writes samples until a signal comes. */
#define TEAR_WRITE_SAMPLES _IO(LINMOT_IOC_MAGIC, 0xf0)
/* Takes that many commits, and returns how many of them were torn. */
#define TEAR_TAKE_COMMITS _IO(LINMOT_IOC_MAGIC, 0xf1)

/* Every word of sample or commit @number differs from that of any other. */
static inline void tear_fill(__s32 *words, unsigned int count, __u32 number)
{
	for (unsigned int i = 0; i < count; i++)
		words[i] = (__s32)(number + i);
}

static inline void tear_sample(struct linmot_input *sample, __u32 number)
{
	sample->flags = number;
	sample->cycle = number;
	sample->time_ns = number;
	sample->epoch = number;
	sample->data.actual_position = (__s32)number;
	tear_fill(sample->data.channel, LINMOT_INPUT_CHANNELS, number);
}

static inline void tear_commit(struct linmot_output *commit, __u32 number)
{
	commit->cycle = number;
	commit->epoch = number;
	commit->data.command_header = number % 65521;
	for (unsigned int i = 0; i < LINMOT_COMMAND_SIZE; i++)
		commit->data.command[i] = (number + i) % 251;
	tear_fill(commit->data.channel, LINMOT_OUTPUT_CHANNELS, number);
}

#endif
