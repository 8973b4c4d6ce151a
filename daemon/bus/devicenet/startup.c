// SPDX-License-Identifier: GPL-2.0-or-later
/* What is read from a drive and checked each time it is found. */
#include <errno.h>
#include <inttypes.h>
#include <sys/param.h>

#include "base/failure.h"
#include "bus/devicenet/devicenet.h"
#include "bus/position.h"
#include "core/mailbox.h"
#include "core/map.h"
#include "dialects/dialect.h"
#include "dialects/known.h"

#define SERVICE_GET_ATTRIBUTE 0x0e
#define CLASS_IDENTITY	      1
#define ATTRIBUTE_NAME	      7

#define SERVICE_ENTRY_LIST  0x50
#define CLASS_COMMAND_TABLE 0x42

#define POSITION_TRIES 3
#define SAMPLE_CYCLES  4

static int read_name(struct drive *drive)
{
	static const uint8_t attribute = ATTRIBUTE_NAME;
	uint8_t reply[1 + UINT8_MAX] = {};
	struct mailbox_request request = {
		.head = { .kind = LINMOT_REQUEST_EXPLICIT,
			  .service = SERVICE_GET_ATTRIBUTE,
			  .index = CLASS_IDENTITY,
			  .instance = 1,
			  .reply_size = sizeof(reply) },
		.data = &attribute,
		.size = sizeof(attribute),
		.reply = reply,
	};
	int err = mailbox_call(drive, &request, 1, NULL);

	snprintf(drive->model.name, sizeof(drive->model.name), "%.*s", reply[0], (char *)reply + 1);
	return err == -EREMOTEIO ? 0 : err;
}

/* A B1100 has no command table (manual 11.1). */
static int detect(struct drive *drive)
{
	uint8_t reply[6] = {};
	struct mailbox_request request = {
		.head = { .kind = LINMOT_REQUEST_EXPLICIT,
			  .service = SERVICE_ENTRY_LIST,
			  .index = CLASS_COMMAND_TABLE,
			  .reply_size = sizeof(reply) },
		.reply = reply,
	};
	int err = mailbox_call(drive, &request, 1, NULL);

	drive->model.generation = err || reply[0] || reply[1] ? DRIVE_GENERATION_B1100 :
								DRIVE_GENERATION_E1100;
	return err == -EREMOTEIO ? 0 : err;
}

int devicenet_identify(struct drive *drive)
{
	const struct devicenet_settings *settings = drive->config->settings;
	const struct linmot_identity *identity = &drive->identity;
	struct drive_model *model = &drive->model;
	int err;

	if (identity->vendor != DEVICENET_VENDOR_LINMOT)
		return fail(-EMEDIUMTYPE,
			    "node %" PRIu32 " has the vendor ID %" PRIu32
			    ", not LinMot's %d; find the drive's address with linmotctl scan",
			    drive->config->node, identity->vendor, DEVICENET_VENDOR_LINMOT);

	snprintf(model->serial, sizeof(model->serial), "%" PRIu32, identity->serial);
	snprintf(model->firmware, sizeof(model->firmware), "%" PRIu32 ".%" PRIu32,
		 identity->revision & 0xff, identity->revision >> 8 & 0xff);
	model->generation = settings->generation;
	err = read_name(drive);
	if (err || model->generation)
		return err;
	return detect(drive);
}

int devicenet_configure(struct drive *drive, struct map *map)
{
	uint32_t consumed = drive->identity.detail[LINMOT_DEVICENET_DETAIL_CONSUMED_SIZE];
	uint32_t produced = drive->identity.detail[LINMOT_DEVICENET_DETAIL_PRODUCED_SIZE];
	int err = devicenet_map(drive->config, map);

	if (err)
		return err;
	drive_step(drive, "checking the sizes of the polled I/O");
	if (consumed != map->output_frames[0])
		return fail(
			-EMEDIUMTYPE,
			"the drive takes a command of %" PRIu32
			" bytes, and the configuration makes %u; make command_words and parameter_channel agree with its Command Config",
			consumed, map->output_frames[0]);
	if (produced != map->input_frames[0])
		return fail(
			-EMEDIUMTYPE,
			"the drive sends a response of %" PRIu32
			" bytes, and the configuration makes %u; make inputs and monitoring agree with its Response Config",
			produced, map->input_frames[0]);
	return can_read_idle_channels(drive, map);
}

static int position_agrees(struct drive *drive, uint16_t upid)
{
	uint64_t cycle_us = drive->bus->config->cycle_ns / 1000;
	uint64_t deadline_us = task_now_us() + US_PER_S + SAMPLE_CYCLES * cycle_us;
	struct linmot_input sample;
	uint32_t before, after;
	int err;

	err = op_run(drive, OP_READ_RAM, upid, 0, &before);
	err = err ?: drive_wait_sample(drive, &sample, deadline_us);
	err = err ?: op_run(drive, OP_READ_RAM, upid, 0, &after);
	if (err)
		return err;
	return position_lies_between((int32_t)before, sample.data.actual_position, (int32_t)after);
}

/* The bus does not say what a monitoring channel carries, and a wrong position misleads most. */
int devicenet_check_position(struct drive *drive)
{
	uint16_t upid = known_upid(drive, known_by_name("actual_position"));
	struct linmot_layout layout;
	int ret = drive_layout(drive, &layout);

	if (ret || !(layout.fields & LINMOT_FIELD_BIT(LINMOT_FIELD_ACTUAL_POSITION)))
		return ret;
	drive_step(drive, "checking the monitoring channels");
	for (unsigned int i = 0; i < POSITION_TRIES && !ret; i++)
		ret = position_agrees(drive, upid);
	/* A body format with 8-bit instances reaches no such UPID. */
	if (ret)
		return ret == -EOPNOTSUPP ? 0 : MIN(ret, 0);
	return fail(
		-EMEDIUMTYPE,
		"the channel declared as actual_position carries something else; set its UPID to %04Xh in the drive, or change the key monitoring",
		upid);
}
