/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of <linmot.h>: what a request asks of an axis, and its limits. All is real-time safe. */
#ifndef LINMOT_EFFECT_H
#define LINMOT_EFFECT_H

/* What the drive must show before a command counts as done. */
enum linmot_completion {
	LINMOT_COMPLETION_TAKEN = 0, /* its echo; it starts no motion and ends none */
	LINMOT_COMPLETION_TARGET = 1, /* the axis at its target */
	LINMOT_COMPLETION_REST = 2, /* the axis at rest, wherever that is */
	LINMOT_COMPLETION_ARMED = 3, /* the event handler armed, to move the axis later */
	LINMOT_COMPLETION_TABLE = 4, /* the command table's end, which no status bit shows */
	LINMOT_COMPLETION_UNSEEN = 5 /* nothing shows it */
};

/* @position is a target. */
#define LINMOT_EFFECT_ABSOLUTE (1U << 0)
/* @position is a distance from where the motion before ends. */
#define LINMOT_EFFECT_RELATIVE (1U << 1)
/* The drive chooses the speed or the acceleration, so it is not known. */
#define LINMOT_EFFECT_OWN_SPEED	       (1U << 2)
#define LINMOT_EFFECT_OWN_ACCELERATION (1U << 3)
/* It starts the command table, now or at an event, from the entry that is its parameter. */
#define LINMOT_EFFECT_STARTS_TABLE (1U << 4)

/**
 * struct linmot_effect - what a command or a set-point asks, in the units of &enum linmot_quantity
 * @completion: &enum linmot_completion
 * @flags: %LINMOT_EFFECT_ABSOLUTE and so on
 * @position: as the flags say
 * @velocity: the highest that it names, or 0
 * @acceleration: likewise, decelerations included
 * @reserved: zero
 */
struct linmot_effect {
	uint32_t completion;
	uint32_t flags;
	int32_t position;
	uint32_t velocity;
	uint32_t acceleration;
	uint32_t reserved[3];
};

/* @traits give the steps of the 16-bit commands. An unknown command's end is unseen. */
void linmot_command_effect(const struct linmot_command *command, const struct linmot_traits *traits,
			   struct linmot_effect *effect);

/* Of the last of three set-points in a row. At a stream's start, repeat the first. */
void linmot_stream_effect(enum linmot_stream_kind kind, uint32_t period_ns,
			  const struct linmot_setpoint setpoints[3], struct linmot_effect *effect);

/* 0 if @effect keeps to the limits in @traits. Otherwise -ERANGE, and the cause in @problem. */
int linmot_effect_check(const struct linmot_effect *effect, const struct linmot_traits *traits,
			char *problem, size_t problem_size);

#endif /* LINMOT_EFFECT_H */
