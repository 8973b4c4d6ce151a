/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Refuses a write to a drive's RAM that would not last, or that the drive must not get. */
#ifndef LINMOTD_SERVICES_WRITABLE_H
#define LINMOTD_SERVICES_WRITABLE_H

#include "core/drive.h"

/* Whether each cycle overwrites the RAM value of @upid. */
bool upid_is_cyclic(struct drive *drive, uint16_t upid);

/* 0, or fails with -EBADFD and the remedy. The first may wait. */
int writable_check_upid(struct drive *drive, uint16_t upid);
int writable_check_object(struct drive *drive, uint16_t index, uint8_t subindex);

#endif
