/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The objects that the keys "inputs" and "outputs" choose from. */
#ifndef LINMOTD_BUS_POWERLINK_OBJECTS_H
#define LINMOTD_BUS_POWERLINK_OBJECTS_H

#include "bus/powerlink/powerlink.h"

#define MCSW	   0x4f00
#define MONITORING 0x4f10

/* An object, with the profiles that allow it, have it by default and need it, as bit masks. */
struct powerlink_choice {
	unsigned int allowed;
	unsigned int usual;
	unsigned int needed;
	struct powerlink_object object;
};

struct powerlink_direction {
	const char *key;
	const char *frame;
	const char *const *names;
	const struct powerlink_choice *choices;
	size_t count;
	enum linmot_field channel;
	unsigned int channels_max;
};

extern const struct powerlink_direction powerlink_inputs;
extern const struct powerlink_direction powerlink_outputs;

#endif
