// SPDX-License-Identifier: GPL-2.0-or-later
#include "bus/sdo_script.h"

#include <assert.h>
#include <endian.h>
#include <errno.h>
#include <sys/param.h>

#include "base/failure.h"
#include "base/log.h"
#include "core/drive.h"

/* A request takes a few acyclic slots, and each of the other drives may want as many. */
#define SLOTS_PER_REQUEST 8
#define TIMEOUT_MAX_MS	  300000

struct sdo_script *sdo_script_new(struct drive *drive)
{
	const struct bus_config *bus = drive->bus->config;
	struct sdo_script *script = calloc(1, sizeof(*script));
	const struct drive_config *other;
	uint64_t slots = 0;

	if (!script)
		return NULL;
	STAILQ_FOREACH(other, &bus->drives, entry)
		slots += SLOTS_PER_REQUEST;
	script->drive = drive;
	script->timeout_ms = MIN(MAILBOX_TIMEOUT_MS + slots * bus->cycle_ns / 1000000,
				 TIMEOUT_MAX_MS);
	return script;
}

void sdo_script_wish(struct sdo_script *script, uint16_t index, uint8_t subindex, uint64_t value,
		     size_t size, const char *without)
{
	size_t i = script->count++;

	assert(i < SDO_SCRIPT_MAX);
	script->values[i] = htole64(value);
	script->without[i] = without;
	script->requests[i] = (struct mailbox_request){
		.head.kind = LINMOT_REQUEST_SDO_WRITE,
		.head.index = index,
		.head.subindex = subindex,
		.head.timeout_ms = script->timeout_ms,
		.data = &script->values[i],
		.size = size,
	};
}

void sdo_script_set(struct sdo_script *script, uint16_t index, uint8_t subindex, uint64_t value,
		    size_t size)
{
	sdo_script_wish(script, index, subindex, value, size, NULL);
}

int sdo_script_run(struct sdo_script *script)
{
	size_t at = 0, count = script->count;
	const char *told = NULL;

	script->count = 0;
	while (at < count) {
		size_t done = 0;
		int err = mailbox_call(script->drive, script->requests + at, count - at, &done);
		const char *without;

		if (!err)
			break;
		at += done;
		if (err != -EREMOTEIO || !script->without[at])
			return err;
		without = script->without[at++];
		if (*without && without != told) {
			log_drive(LOG_WARNING, script->drive, "%s: %s", without, failure_text(err));
			told = without;
		}
	}
	return 0;
}

int sdo_read_optional_text(struct drive *drive, uint16_t index, char *text, size_t size)
{
	int err = mailbox_sdo_read_string(drive, index, 0, text, size);

	if (err != -EREMOTEIO && err != -EMSGSIZE)
		return err;
	text[0] = '\0';
	return 0;
}
