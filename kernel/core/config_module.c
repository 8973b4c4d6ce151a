// SPDX-License-Identifier: GPL-2.0
/* The count handshake of the configuration module (PROFINET manual 6, "Real Time Config"). */

#include <linux/bitfield.h>

#include "compat.h"
#include "core/drive.h"

#define CONFIG_COUNT GENMASK(3, 0)
/* The command on the way out, the status on the way back. */
#define CONFIG_CODE GENMASK(15, 8)

#define CONFIG_COMMAND_RESTART 0x30

#define CONFIG_STATUS_RUNNING 0x02
#define CONFIG_STATUS_BUSY    0x05

#define CONFIG_FIELDS                                                            \
	(GENMASK_ULL(LINMOT_FIELD_CONFIG_VALUE_IN, LINMOT_FIELD_CONFIG_STATUS) | \
	 GENMASK_ULL(LINMOT_FIELD_CONFIG_VALUE_OUT, LINMOT_FIELD_CONFIG_CONTROL))

bool linmot_config_module_mapped(const struct linmot_drive *drive)
{
	return drive->link >= LINMOT_LINK_STARTING &&
	       (drive->plan->map.layout.fields & CONFIG_FIELDS) == CONFIG_FIELDS;
}

void linmot_config_module_send(struct linmot_drive *drive, const struct linmot_transfer *transfer)
{
	struct linmot_config_words *words = &drive->outputs.config;
	u16 echoed = FIELD_GET(CONFIG_COUNT, drive->inputs.config.control);
	u16 count = FIELD_GET(CONFIG_COUNT, words->control);

	/*
	 * The count must not be one that an older answer could carry: the last request's, which may
	 * have timed out; the one echoed now; or 0, which the drive was sent at the start.
	 */
	do {
		count = (count + 1) & CONFIG_COUNT;
	} while (!count || count == echoed);

	/* With another count the drive may restart after each boot (configuration manual 7.1.2). */
	if (transfer->request.service == CONFIG_COMMAND_RESTART)
		count = 0;

	words->control = FIELD_PREP(CONFIG_CODE, transfer->request.service) | count;
	words->index = transfer->request.index;
	words->value = get_unaligned_le32(transfer->data);
	linmot_exchange_pack(drive);
}

bool linmot_config_module_receive(const struct linmot_drive *drive,
				  struct linmot_transfer *transfer)
{
	const struct linmot_config_words *words = &drive->inputs.config;
	u16 status = FIELD_GET(CONFIG_CODE, words->control);

	if ((words->control ^ drive->outputs.config.control) & CONFIG_COUNT ||
	    status == CONFIG_STATUS_RUNNING || status == CONFIG_STATUS_BUSY)
		return false;

	put_unaligned_le16(words->control, transfer->reply);
	put_unaligned_le16(words->index, transfer->reply + 2);
	put_unaligned_le32(words->value, transfer->reply + 4);
	transfer->reply_size = LINMOT_CONFIG_REPLY_SIZE;
	return true;
}
