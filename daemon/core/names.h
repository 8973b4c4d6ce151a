/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The kernel's enumerations as words for programs, and as texts for people. */
#ifndef LINMOTD_NAMES_H
#define LINMOTD_NAMES_H

#include <linux/linmot_netlink.h>
#include <stdio.h>

const char *link_name(enum linmot_link link);
const char *bus_state_name(enum linmot_bus_state state);
const char *stop_cause_name(enum linmot_stop_cause cause);

const char *bus_state_text(enum linmot_bus_state state);
const char *stop_cause_text(enum linmot_stop_cause cause);
const char *loss_text(enum linmot_loss loss);

/* A stream that prints into @line and cuts what does not fit. NULL without memory. */
FILE *line_open(char *line, size_t size);
/* Returns @line, without a separator that nothing followed. */
char *line_close(FILE *out, char *line);

#endif
