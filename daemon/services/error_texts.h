/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOTD_SERVICES_ERROR_TEXTS_H
#define LINMOTD_SERVICES_ERROR_TEXTS_H

#include "core/drive.h"

/* What an error code of the MC software or of this drive's bus interface means, or NULL. */
const char *drive_error_text(const struct drive *drive, uint16_t code);

#endif
