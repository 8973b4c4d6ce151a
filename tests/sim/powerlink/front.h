/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef SIM_POWERLINK_FRONT_H
#define SIM_POWERLINK_FRONT_H

#include "../core/bus.h"

extern const struct sim_front sim_powerlink_front;

/* Takes a frame from the wire, as the socket does. */
void sim_powerlink_input(struct sim_bus *bus, const uint8_t *frame, size_t len, uint64_t time_ns);

#endif
