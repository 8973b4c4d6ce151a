/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A protocol's numbers in words, and the SDO abort codes, which POWERLINK and CANopen share. */
#ifndef LINMOTD_BUS_MEANING_H
#define LINMOTD_BUS_MEANING_H

#include <stdint.h>
#include <stdio.h>

struct meaning {
	uint32_t number;
	const char *text;
};

/* Prints " (text)" if @texts, which end with an empty entry, have @number. */
void print_meaning(FILE *out, const struct meaning *texts, uint32_t number);

/* For bus_type.print_refusal: the code, and its meaning if it is a standard one. */
void sdo_abort_print(FILE *out, uint32_t code);

#endif
