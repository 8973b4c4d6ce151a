/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SDO writes that go to a drive as one batch while it is being started. */
#ifndef LINMOTD_BUS_SDO_SCRIPT_H
#define LINMOTD_BUS_SDO_SCRIPT_H

#include "core/mailbox.h"

#define SDO_SCRIPT_MAX 160

struct sdo_script {
	struct drive *drive;
	uint32_t timeout_ms;
	size_t count;
	struct mailbox_request requests[SDO_SCRIPT_MAX];
	uint64_t values[SDO_SCRIPT_MAX];
	const char *without[SDO_SCRIPT_MAX];
};

/* An empty one for free(), or NULL. */
struct sdo_script *sdo_script_new(struct drive *drive);

void sdo_script_set(struct sdo_script *script, uint16_t index, uint8_t subindex, uint64_t value,
		    size_t size);

/*
 * If the drive refuses this write, the start goes on and the user is told @without, unless that is
 * empty or was just told. With NULL the write must succeed.
 */
void sdo_script_wish(struct sdo_script *script, uint16_t index, uint8_t subindex, uint64_t value,
		     size_t size, const char *without);

/* Waits for the writes, and empties the script. */
int sdo_script_run(struct sdo_script *script);

/* Waits for a string that the drive may lack, which leaves @text empty. */
int sdo_read_optional_text(struct drive *drive, uint16_t index, char *text, size_t size);

#endif
