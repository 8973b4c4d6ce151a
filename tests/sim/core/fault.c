// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "../model/bench.h"
#include "bus.h"

#define SECOND_MASTER_PERIOD_NS (10 * NS_PER_MS)
#define ALL_TRAFFIC		(SIM_CYCLIC | SIM_ACYCLIC)

enum setting_kind {
	DIRECTION = BIT(0),
	TRAFFIC = BIT(1),
	DELAY = BIT(2),
	WHEN = BIT(3),
	RATE = BIT(4),
	MASK = BIT(5),
	FRAMES = DIRECTION | TRAFFIC | DELAY | WHEN,
};

struct settings {
	unsigned int directions;
	unsigned int traffic;
	uint64_t delay_ns;
	int64_t count;
	int64_t skip;
	int64_t every;
	int64_t percent;
	int64_t seed;
	int64_t rate;
	int64_t mask;
};

struct fault {
	const char *name;
	int (*inject)(struct sim_node *node, const struct fault *fault, const struct settings *set);
	/* Of enum setting_kind. */
	unsigned int takes;
	enum sim_frame_fault frame;
	uint64_t default_delay_ns;
};

static struct sim_schedule make_schedule(const struct settings *set)
{
	return (struct sim_schedule){
		.remaining = set->count ? (uint64_t)set->count : UINT64_MAX,
		.skip = (uint32_t)set->skip,
		.every = (uint32_t)set->every,
		.percent = (uint32_t)set->percent,
		.seed = (unsigned int)set->seed,
	};
}

static int spoil_frames(struct sim_node *node, const struct fault *fault,
			const struct settings *set)
{
	for (unsigned int direction = 0; direction < SIM_DIRECTIONS; direction++) {
		if (set->directions && !(set->directions & BIT(direction)))
			continue;
		node->faults.rules[direction] = (struct sim_frame_rule){
			.fault = fault->frame,
			.traffic = set->traffic ? set->traffic : ALL_TRAFFIC,
			.delay_ns = set->delay_ns,
			.schedule = make_schedule(set),
		};
	}
	return 0;
}

static int fall_silent(struct sim_node *node, const struct fault *fault, const struct settings *set)
{
	struct settings outbound = *set;

	outbound.directions = BIT(SIM_OUTBOUND);
	return spoil_frames(node, fault, &outbound);
}

static int slow_down(struct sim_node *node, const struct fault *fault, const struct settings *set)
{
	sim_drive_defects(node->drive)->slow_ns = set->delay_ns;
	return 0;
}

static int answer_wrongly(struct sim_node *node, const struct fault *fault,
			  const struct settings *set)
{
	node->faults.wrong_answer = make_schedule(set);
	return 0;
}

static int store_wrongly(struct sim_node *node, const struct fault *fault,
			 const struct settings *set)
{
	sim_drive_defects(node->drive)->wrong_value = make_schedule(set);
	return 0;
}

static int turn_deaf(struct sim_node *node, const struct fault *fault, const struct settings *set)
{
	sim_drive_defects(node->drive)->deaf_bits = (uint16_t)set->mask;
	return 0;
}

static int block_slider(struct sim_node *node, const struct fault *fault,
			const struct settings *set)
{
	sim_drive_defects(node->drive)->blocked = true;
	return 0;
}

static void make_noise(struct sim_timer *timer)
{
	struct sim_noise *noise = container_of(timer, struct sim_noise, timer);

	for (unsigned int i = 0; i < noise->burst; i++)
		noise->send(noise->node, noise->sent++);
	sim_timer_after(timer, noise->period_ns);
}

static int start_noise(struct sim_node *node, struct sim_noise *noise, uint64_t period_ns,
		       unsigned int burst)
{
	if (!noise->send)
		return -EOPNOTSUPP;
	noise->timer.expired = make_noise;
	noise->node = node;
	noise->period_ns = period_ns;
	noise->burst = burst;
	sim_timer_after(&noise->timer, 0);
	return 0;
}

static int flood(struct sim_node *node, const struct fault *fault, const struct settings *set)
{
	unsigned int burst = (unsigned int)howmany(set->rate, 1000);

	node->faults.flood.send = node->bus->front->send_foreign;
	return start_noise(node, &node->faults.flood, burst * NS_PER_S / (uint64_t)set->rate,
			   burst);
}

static int second_master(struct sim_node *node, const struct fault *fault,
			 const struct settings *set)
{
	node->faults.second_master.send = node->bus->front->send_as_master;
	return start_noise(node, &node->faults.second_master, SECOND_MASTER_PERIOD_NS, 1);
}

static int add_twin(struct sim_node *node, const struct fault *fault, const struct settings *set)
{
	char description[2 * SIM_NAME_SIZE];

	if (node->faults.twin) {
		sim_drive_power_on(node->faults.twin->drive);
		return 0;
	}
	snprintf(description, sizeof(description), "%s-twin:%u:%s,fast", node->name, node->address,
		 sim_drive_identity(node->drive)->model->name);
	return sim_bus_add(node->bus, description, &node->faults.twin);
}

static const struct fault faults[] = {
	{ "lose", spoil_frames, FRAMES, SIM_FRAME_LOST, 0 },
	{ "unplug", spoil_frames, FRAMES, SIM_FRAME_LOST, 0 },
	{ "double", spoil_frames, FRAMES, SIM_FRAME_DOUBLED, 0 },
	{ "late", spoil_frames, FRAMES, SIM_FRAME_LATE, 5 * NS_PER_MS },
	{ "reorder", spoil_frames, FRAMES, SIM_FRAME_REORDERED, 100 * NS_PER_MS },
	{ "cut", spoil_frames, FRAMES, SIM_FRAME_CUT, 0 },
	{ "silent", fall_silent, FRAMES & ~DIRECTION, SIM_FRAME_LOST, 0 },
	{ "slow", slow_down, DELAY, SIM_FRAME_INTACT, 200 * NS_PER_MS },
	{ "wrong-answer", answer_wrongly, WHEN, SIM_FRAME_INTACT, 0 },
	{ "wrong-value", store_wrongly, WHEN, SIM_FRAME_INTACT, 0 },
	{ "deaf", turn_deaf, MASK, SIM_FRAME_INTACT, 0 },
	{ "blocked", block_slider, 0, SIM_FRAME_INTACT, 0 },
	{ "twin", add_twin, 0, SIM_FRAME_INTACT, 0 },
	{ "second-master", second_master, 0, SIM_FRAME_INTACT, 0 },
	{ "flood", flood, RATE, SIM_FRAME_INTACT, 0 },
};

static int parse_setting(struct settings *set, unsigned int takes, const char *word)
{
	const struct {
		const char *word;
		unsigned int *bits;
		unsigned int bit;
		enum setting_kind kind;
	} flags[] = {
		{ "in", &set->directions, BIT(SIM_INBOUND), DIRECTION },
		{ "out", &set->directions, BIT(SIM_OUTBOUND), DIRECTION },
		{ "cyclic", &set->traffic, SIM_CYCLIC, TRAFFIC },
		{ "acyclic", &set->traffic, SIM_ACYCLIC, TRAFFIC },
	};
	const struct {
		const char *prefix;
		int64_t *value;
		int64_t min;
		int64_t max;
		enum setting_kind kind;
	} numbers[] = {
		{ "count=", &set->count, 1, INT32_MAX, WHEN },
		{ "skip=", &set->skip, 0, INT32_MAX, WHEN },
		{ "every=", &set->every, 1, INT32_MAX, WHEN },
		{ "percent=", &set->percent, 1, 100, WHEN },
		{ "seed=", &set->seed, 0, UINT32_MAX, WHEN },
		{ "rate=", &set->rate, 1, 100000, RATE },
		{ "mask=", &set->mask, 1, UINT16_MAX, MASK },
	};

	for (size_t i = 0; i < ARRAY_SIZE(flags); i++) {
		if ((takes & flags[i].kind) && !strcmp(word, flags[i].word)) {
			*flags[i].bits |= flags[i].bit;
			return 0;
		}
	}
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		size_t len = strlen(numbers[i].prefix);

		if ((takes & numbers[i].kind) && !strncmp(word, numbers[i].prefix, len))
			return sim_parse_int(word + len, numbers[i].min, numbers[i].max,
					     numbers[i].value);
	}
	if ((takes & DELAY) && !strncmp(word, "delay=", strlen("delay=")))
		return sim_parse_duration(word + strlen("delay="), &set->delay_ns);
	return -EINVAL;
}

int sim_fault_inject(struct sim_node *node, int argc, char *const *argv, char *error, size_t size)
{
	struct settings set = { .every = 1, .percent = 100, .seed = 1, .rate = 2000, .mask = 0x3f };
	const struct fault *fault = NULL;
	int err;

	for (size_t i = 0; argc && i < ARRAY_SIZE(faults); i++)
		if (!strcmp(argv[0], faults[i].name))
			fault = &faults[i];
	if (!fault) {
		snprintf(error, size, "unknown fault; see linmot-sim --help");
		return -EINVAL;
	}

	set.delay_ns = fault->default_delay_ns;
	for (int i = 1; i < argc; i++) {
		err = parse_setting(&set, fault->takes, argv[i]);
		if (err) {
			snprintf(error, size, "bad setting \"%s\"; see linmot-sim --help", argv[i]);
			return err;
		}
	}

	err = fault->inject(node, fault, &set);
	if (err)
		snprintf(error, size, "cannot inject %s: %s", fault->name, strerror(-err));
	return err;
}

void sim_fault_heal(struct sim_node *node)
{
	struct sim_faults *state = &node->faults;

	memset(state->rules, 0, sizeof(state->rules));
	state->wrong_answer.remaining = 0;
	sim_timer_stop(&state->flood.timer);
	sim_timer_stop(&state->second_master.timer);
	if (state->twin)
		sim_drive_power_off(state->twin->drive);
	memset(sim_drive_defects(node->drive), 0, sizeof(struct sim_defects));
}
