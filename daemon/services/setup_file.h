/* SPDX-License-Identifier: GPL-2.0-or-later */
/* pvl_parse() and pvl_format() for tasks: these wait while a worker does it. */
#ifndef LINMOTD_SERVICES_SETUP_FILE_H
#define LINMOTD_SERVICES_SETUP_FILE_H

#include "formats/setup.h"

int setup_parse(const void *bytes, size_t size, struct setup **setup);
int setup_format(const struct setup *setup, char **text, size_t *size);

#endif
