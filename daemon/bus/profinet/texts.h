/* SPDX-License-Identifier: GPL-2.0-or-later */
/* PROFINET's numbers in words. */
#ifndef LINMOTD_PROFINET_TEXTS_H
#define LINMOTD_PROFINET_TEXTS_H

#include <linux/linmot_netlink.h>
#include <stdio.h>

#include "bus/profinet/alarm.h"
#include "bus/profinet/blocks.h"

struct drive;

/* "cause; remedy" for a PNIO status. */
const char *pn_status_text(uint32_t status);
/* Both return -EREMOTEIO or -EMEDIUMTYPE, as base/failure.h says. */
int pn_fail_status(uint32_t status);
int pn_fail_difference(const struct pn_difference *difference, const struct pn_plan *plan);

void pn_print_diagnosis(FILE *out, const struct pn_diagnosis *diagnosis);

/* For the bus type. @data is a struct pn_alarm. */
const char *pn_error_text(const struct drive *drive, unsigned int index);
void pn_print_loss(FILE *out, enum linmot_loss loss, uint32_t detail);
void pn_print_alarm(FILE *out, const struct drive *drive, const void *data, size_t size);

#endif
