// SPDX-License-Identifier: GPL-2.0-or-later
/* From a device that has answered to its name to one whose application is ready. */
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "base/failure.h"
#include "bus/profinet/address.h"
#include "bus/profinet/profinet.h"
#include "bus/profinet/texts.h"

#define NS_PER_MS 1000000
/* Less than the kernel gives the device for its first good data. */
#define READY_TIMEOUT_US (25 * US_PER_S)

static int fail_nonsense(void)
{
	return fail(-EPROTO,
		    "the device's answer makes no sense; capture the start, and report it");
}

int profinet_identify(struct drive *drive)
{
	const struct profinet_drive_settings *settings = drive->config->settings;
	const struct linmot_identity *identity = &drive->identity;
	const struct profinet_drive *state = drive->state;
	const struct pn_plan *plan = &settings->plan;
	int err = profinet_name_relation(drive);

	if (err)
		return err;
	if (identity->vendor != plan->vendor || identity->product != plan->device)
		return fail(
			-EMEDIUMTYPE,
			"%s has the vendor ID %04" PRIX32 "h and the device ID %04" PRIX32
			"h, and the GSDML file is for %04Xh and %04Xh; name the drive's own file",
			profinet_station(drive->config), identity->vendor, identity->product,
			plan->vendor, plan->device);

	/* The manual's drives are of this generation, and the bus does not tell later ones apart. */
	drive->model.generation = DRIVE_GENERATION_SG5;
	drive->model.config_module = pn_plan_find(plan, PN_ROLE_CONFIG);
	snprintf(drive->model.name, sizeof(drive->model.name), "%s", state->type);
	return pn_net_open(drive->bus);
}

static int give_address(struct drive *drive)
{
	const struct profinet_drive_settings *settings = drive->config->settings;
	const struct profinet_drive *state = drive->state;
	const uint32_t *detail = drive->identity.detail;
	int err = 0;

	drive_step(drive, "giving it its address");
	if (detail[PROFINET_DETAIL_IP] != settings->address.ip ||
	    detail[PROFINET_DETAIL_MASK] != settings->address.mask)
		err = pn_set_address(drive->bus, state->mac, settings->address, false);
	if (!err)
		pn_net_set_neighbour(drive->bus, settings->address.ip, state->mac);
	return err;
}

static int check_connected(struct drive *drive, const struct pn_writer *blocks)
{
	const struct profinet_drive_settings *settings = drive->config->settings;
	struct profinet_drive *state = drive->state;
	struct pn_connected *connected = &state->connected;

	if (!pn_parse_connected(pn_reader_of(blocks), connected) ||
	    !pn_same_relation(&connected->relation, &state->relation))
		return fail_nonsense();
	if (memcmp(connected->mac, state->mac, PN_MAC_SIZE) != 0)
		return fail(-EMEDIUMTYPE, "%s has the address %s too; give the drive another",
			    pn_mac_text(connected->mac).text,
			    pn_ip_text(settings->address.ip).text);
	if (connected->difference.kind)
		return pn_fail_difference(&connected->difference, &settings->plan);
	return 0;
}

static int connect_device(struct drive *drive)
{
	const struct profinet_bus_settings *bus = drive->bus->config->settings;
	const struct profinet_drive_settings *settings = drive->config->settings;
	const struct pn_net *net = drive->bus->state;
	struct profinet_drive *state = drive->state;
	struct pn_connect connect = {
		.relation = state->relation,
		.station = bus->station,
		.cycle_ms = drive->bus->config->cycle_ns / NS_PER_MS,
		.hold_cycles = profinet_hold_cycles(drive->config),
		.input_id = (settings->rt_class == 1 ? PN_RT_CLASS_1_FIRST : PN_RT_CLASS_2_FIRST) +
			    drive->config->node,
	};
	struct pn_writer blocks = {};
	int err;

	drive_step(drive, "connecting to it");
	profinet_listen(drive);
	connect.alarm_reference = state->alarms.reference;
	memcpy(connect.mac, net->mac, PN_MAC_SIZE);
	pn_put_connect(&blocks, &connect, &settings->plan);
	err = pn_call(&state->caller, PN_RPC_CONNECT, &blocks);
	if (err == -EREMOTEIO)
		state->held = false;
	return err ?: check_connected(drive, &blocks);
}

/* A device that is left waiting would refuse the next try. */
static int give_up_on(struct drive *drive, int error)
{
	if (error && !task_check())
		profinet_release(drive);
	return error;
}

int profinet_configure(struct drive *drive, struct map *map)
{
	profinet_fill_map(drive->config, map);
	return give_up_on(drive, give_address(drive) ?: connect_device(drive));
}

static int write_record(struct drive *drive, const struct pn_plan *plan,
			const struct pn_record *record)
{
	struct profinet_drive *state = drive->state;
	struct pn_writer blocks = {};
	uint32_t status;
	int err;

	drive_step(drive, "writing the parameter record %u of slot %u", record->index,
		   record->slot);
	pn_put_record(&blocks, &state->relation, state->caller.sequence, record,
		      plan->record_bytes + record->offset);
	err = pn_call(&state->caller, PN_RPC_WRITE, &blocks);
	if (err)
		return err;
	if (!pn_parse_written(pn_reader_of(&blocks), &status))
		return fail_nonsense();
	return status ? pn_fail_status(status) : 0;
}

static int end_parameters(struct drive *drive)
{
	struct profinet_drive *state = drive->state;
	struct pn_difference difference;
	struct pn_writer blocks = {};
	struct pn_relation relation;
	int err;

	drive_step(drive, "ending its parameters");
	pn_put_control(&blocks, &state->relation, PN_PARAMETER_END, false);
	err = pn_call(&state->caller, PN_RPC_CONTROL, &blocks);
	if (err)
		return err;
	if (!pn_parse_control(pn_reader_of(&blocks), PN_PARAMETER_END, true, &relation,
			      &difference))
		return fail_nonsense();
	return 0;
}

static int wait_until_ready(struct drive *drive, const struct pn_plan *plan)
{
	uint64_t deadline_us = task_now_us() + READY_TIMEOUT_US;
	struct profinet_drive *state = drive->state;
	int err = 0;

	drive_step(drive, "waiting for its application to be ready");
	while (!err && !state->ready && !state->aborted)
		err = task_wait(&state->changed, deadline_us);
	if (err == -ETIMEDOUT)
		return fail(
			err,
			"it does not say so; enable its PROFINET interface, and let the firewall pass UDP port %d",
			PN_RPC_PORT);
	if (err || state->aborted)
		return err;
	return state->late_difference.kind ? pn_fail_difference(&state->late_difference, plan) : 0;
}

static int read_identification(struct drive *drive)
{
	const struct profinet_drive *state = drive->state;
	struct drive_model *model = &drive->model;
	struct pn_writer buffer = {};
	struct pn_reader data;
	struct pn_im0 im0;
	int err;

	drive_step(drive, "reading its I&M0 record");
	err = profinet_read(drive, PN_INDEX_IM0, &buffer, &data);
	if (err && err != -EREMOTEIO)
		return err;
	if (err || !pn_parse_im0(data, &im0))
		im0 = (struct pn_im0){};
	snprintf(model->serial, sizeof(model->serial), "%s",
		 im0.serial[0] ? im0.serial : pn_mac_text(state->mac).text);
	snprintf(model->firmware, sizeof(model->firmware), "%s", im0.software);
	if (!model->name[0])
		snprintf(model->name, sizeof(model->name), "%s", im0.order);
	return 0;
}

int profinet_starting(struct drive *drive)
{
	const struct profinet_drive_settings *settings = drive->config->settings;
	const struct profinet_drive *state = drive->state;
	const struct pn_plan *plan = &settings->plan;
	int err = 0;

	for (unsigned int i = 0; i < plan->record_count && !err; i++)
		err = write_record(drive, plan, &plan->records[i]);
	err = err ?: end_parameters(drive);
	err = err ?: wait_until_ready(drive, plan);
	/* Once the device has given up, a call can only report that, and not why. */
	if (state->aborted && !task_check())
		return pn_fail_status(state->abort_status);
	return err ?: read_identification(drive);
}

int profinet_adopt(struct drive *drive)
{
	struct profinet_drive *state = drive->state;
	struct pn_station station;
	int ret;

	if (!state->listening)
		profinet_listen(drive);
	ret = pn_identify(drive->bus, profinet_station(drive->config), &station, 1);
	if (ret < 0)
		return ret;
	if (ret > 0)
		snprintf(drive->model.name, sizeof(drive->model.name), "%s", station.type);
	return read_identification(drive) ?: profinet_watch_word_order(drive);
}
