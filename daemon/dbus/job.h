/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOTD_JOB_H
#define LINMOTD_JOB_H

#include <systemd/sd-bus.h>

int jobs_register(struct sd_bus *bus);
void jobs_drop_finished(void);
/* Cancels the work that is bound to the client, and forgets its calls of Wait(). */
void jobs_client_left(const char *name);

#endif
