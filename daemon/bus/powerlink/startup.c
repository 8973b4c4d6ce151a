// SPDX-License-Identifier: GPL-2.0-or-later
/* What is read from a drive and written to it each time it is found. */
#include <errno.h>
#include <inttypes.h>
#include <linux/linmot_powerlink.h>
#include <sys/param.h>

#include "base/failure.h"
#include "bus/powerlink/powerlink.h"
#include "bus/sdo_script.h"
#include "core/drive.h"
#include "core/mailbox.h"
#include "core/map.h"
#include "dialects/brake.h"

#define DEVICE_NAME	       0x1008
#define SOFTWARE_VERSION       0x100a
#define CYCLE_LENGTH	       0x1006
#define PREQ_MAPPING	       0x1600
#define PRES_MAPPING	       0x1a00
#define LOSS_OF_SOC	       0x1c0b
#define LOSS_OF_SOA	       0x1c0c
#define LOSS_OF_PREQ	       0x1c0d
#define SOC_TOLERANCE	       0x1c14
#define CYCLE_TIMING	       0x1f98
#define UPID_ADDRESSES	       0x4f01
#define DS402_ABORT_CONNECTION 0x6007
#define DS402_PERIOD	       0x60c2

#define SUB_THRESHOLD  3
#define SUB_PREQ_LIMIT 4
#define SUB_PRES_LIMIT 5

#define FEATURE_ISOCHRONOUS (1U << 0)
#define FEATURE_SDO_ASND    (1U << 2)

/* A node counts 8 for each loss, and trips when it has reached the threshold. */
#define LOSS_WEIGHT 8

#define DS402_DISABLE_VOLTAGE 2
#define DS402_QUICK_STOP      3

int powerlink_identify(struct drive *drive)
{
	const struct powerlink_drive_settings *settings = drive->config->settings;
	const uint32_t features = FEATURE_ISOCHRONOUS | FEATURE_SDO_ASND;
	const struct linmot_identity *identity = &drive->identity;
	struct drive_model *model = &drive->model;

	if (identity->vendor != POWERLINK_VENDOR_LINMOT)
		return fail(
			-EMEDIUMTYPE,
			"node %" PRIu32 " has the vendor ID %08" PRIX32
			"h, not LinMot's %08Xh; check the node ID against the switches S1 and S2",
			drive->config->node, identity->vendor, POWERLINK_VENDOR_LINMOT);
	if (config_given(drive->config->section, "product") &&
	    identity->product != settings->product)
		return fail(-EMEDIUMTYPE,
			    "node %" PRIu32 " has the product code %" PRIu32 ", not %" PRIu32
			    "; connect the right drive, or change the key product",
			    drive->config->node, identity->product, settings->product);
	if ((identity->detail[LINMOT_POWERLINK_DETAIL_FEATURES] & features) != features)
		return fail(
			-EMEDIUMTYPE,
			"node %" PRIu32
			" offers no cyclic data or no SDO over ASnd; check its interface firmware",
			drive->config->node);

	/* The bus does not tell the generations apart, but only SG6 has DS402 (manual 6.1). */
	model->ds402 = settings->profile == POWERLINK_PROFILE_DS402;
	model->generation = model->ds402 ? DRIVE_GENERATION_SG6 : DRIVE_GENERATION_SG5;
	model->config_module = settings->services == POWERLINK_SERVICES_CONFIG_MODULE;
	snprintf(model->serial, sizeof(model->serial), "%" PRIu32, identity->serial);
	return sdo_read_optional_text(drive, DEVICE_NAME, model->name, sizeof(model->name)) ?:
		       sdo_read_optional_text(drive, SOFTWARE_VERSION, model->firmware,
					      sizeof(model->firmware));
}

static void add_timing(struct sdo_script *script, const struct drive_config *config)
{
	const struct powerlink_drive_settings *settings = config->settings;
	uint32_t cycle_us = config->bus->cycle_ns / 1000;
	uint32_t threshold = LOSS_WEIGHT * (powerlink_supervision_us(config) / cycle_us) - 1;
	int8_t exponent;
	uint8_t period;

	sdo_script_set(script, CYCLE_LENGTH, 0, cycle_us, 4);
	sdo_script_set(script, SOC_TOLERANCE, 0, config->bus->cycle_ns / 2, 4);
	sdo_script_set(script, LOSS_OF_SOC, SUB_THRESHOLD, threshold, 4);
	sdo_script_wish(
		script, LOSS_OF_PREQ, SUB_THRESHOLD, threshold, 4,
		"the drive's supervision of its PReq could not be set, and may be off or too strict");
	sdo_script_wish(
		script, LOSS_OF_SOA, SUB_THRESHOLD, threshold, 4,
		"the drive's supervision of the SoA could not be set, and may be too strict");

	if (settings->profile != POWERLINK_PROFILE_DS402)
		return;
	powerlink_ds402_period(config->bus->cycle_ns, &period, &exponent);
	sdo_script_set(script, DS402_PERIOD, 1, period, 1);
	sdo_script_set(script, DS402_PERIOD, 2, (uint8_t)exponent, 1);
	sdo_script_wish(script, DS402_ABORT_CONNECTION, 0,
			config->stop == STOP_MODE_OFF ? DS402_DISABLE_VOLTAGE : DS402_QUICK_STOP, 2,
			"the drive's reaction to a lost bus could not be set");
}

static void add_pdo(struct sdo_script *script, uint16_t index, uint8_t limit,
		    const struct powerlink_pdo *pdo)
{
	uint64_t offset = 0;

	sdo_script_set(script, CYCLE_TIMING, limit, MAX(pdo->size, POWERLINK_PAYLOAD_MIN), 2);
	for (unsigned int i = 0; i < pdo->count; i++) {
		const struct powerlink_object *object = &pdo->objects[i];
		uint64_t bits = object->length * UINT64_C(8);

		if (object->upid)
			sdo_script_set(script, UPID_ADDRESSES, object->subindex, object->upid, 2);
		sdo_script_set(script, index, i + 1,
			       bits << 48 | offset << 32 | (uint32_t)object->subindex << 16 |
				       object->index,
			       8);
		offset += bits;
	}
	sdo_script_set(script, index, 0, pdo->count, 1);
}

/* Where the idle outputs hold @object, if it is a setting that must keep its value. */
static uint32_t *kept_value(const struct powerlink_object *object, struct linmot_output_data *idle,
			    unsigned int *channel)
{
	switch (object->field) {
	case LINMOT_FIELD_OUTPUT_CHANNEL:
		return (uint32_t *)&idle->channel[(*channel)++];
	case LINMOT_FIELD_PROFILE_VELOCITY:
		return &idle->profile_velocity;
	case LINMOT_FIELD_PROFILE_ACCELERATION:
		return &idle->profile_acceleration;
	case LINMOT_FIELD_PROFILE_DECELERATION:
		return &idle->profile_deceleration;
	default:
		return NULL;
	}
}

static int read_idle_outputs(struct drive *drive, const struct powerlink_pdo *preq,
			     struct linmot_output_data *idle)
{
	unsigned int channel = 0;

	for (unsigned int i = 0; i < preq->count; i++) {
		const struct powerlink_object *object = &preq->objects[i];
		uint32_t *value = kept_value(object, idle, &channel);
		int err;

		if (!value)
			continue;
		if (object->upid)
			err = brake_read_first_value(drive, object->upid, value);
		else
			err = mailbox_sdo_read(drive, object->index, object->subindex, value);
		if (err)
			return err;
	}
	return 0;
}

int powerlink_configure(struct drive *drive, struct map *map)
{
	__autofree struct sdo_script *script = sdo_script_new(drive);
	struct powerlink_mapping mapping;
	int err;

	if (!script)
		return -ENOMEM;
	err = powerlink_mapping_plan(drive->config, &mapping);
	if (err)
		return err;
	powerlink_mapping_fill(&mapping, map);

	drive_step(drive, "writing the cycle and the supervision");
	add_timing(script, drive->config);
	err = sdo_script_run(script);
	if (err)
		return err;

	drive_step(drive, "reading the present values of the outputs");
	err = read_idle_outputs(drive, &mapping.preq, &map->idle);
	if (err)
		return err;

	/* Both old mappings go first: an object that is in one may exclude a new one. */
	drive_step(drive, "writing the mapping");
	sdo_script_set(script, PREQ_MAPPING, 0, 0, 1);
	sdo_script_set(script, PRES_MAPPING, 0, 0, 1);
	add_pdo(script, PREQ_MAPPING, SUB_PREQ_LIMIT, &mapping.preq);
	add_pdo(script, PRES_MAPPING, SUB_PRES_LIMIT, &mapping.pres);
	return sdo_script_run(script);
}
