/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Option values that are one of a few words. */
#ifndef SIM_CHOICE_H
#define SIM_CHOICE_H

#include "util.h"

/* The position of @text in @words, which NULL ends. Logs the choices and returns -EINVAL. */
int sim_parse_choice(const char *text, const char *const *words);

/* "on" or "off"; an option without a value is on. */
int sim_parse_switch(const char *text, bool *on);

#endif
