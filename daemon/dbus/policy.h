/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Stops whose client left before the broker could say who it was. Only the broker's policy can
 * vouch for one, so it is carried out if probes show that this policy keeps strangers out.
 */
#ifndef LINMOTD_POLICY_H
#define LINMOTD_POLICY_H

#include <stdbool.h>
#include <systemd/sd-bus.h>

/* Has @stop dispatched again, or logs why not. Stops keep their order. */
void policy_submit(struct sd_bus_message *stop);

/* Whether @message is such a stop on its second way. It says so once. */
bool policy_vouches(sd_bus_message *message);

/* Returns 1 if @message is one of the daemon's own probes, which it answers. */
int policy_answer_probe(sd_bus_message *message);

/* For the connection's end. */
void policy_drop_all(void);

#endif
