/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The SDO abort codes, which POWERLINK and CANopen share. */
#ifndef LINMOTD_BUS_SDO_ABORT_H
#define LINMOTD_BUS_SDO_ABORT_H

#include <stdint.h>
#include <stdio.h>

/* For bus_type.print_refusal: the code, and its meaning if it is a standard one. */
void sdo_abort_print(FILE *out, uint32_t code);

#endif
