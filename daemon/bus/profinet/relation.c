// SPDX-License-Identifier: GPL-2.0-or-later
/* A drive's application relation while it lasts: the device's requests and alarms, and its end. */
#include <errno.h>
#include <inttypes.h>
#include <linux/linmot_profinet.h>
#include <string.h>
#include <systemd/sd-id128.h>

#include "base/failure.h"
#include "base/log.h"
#include "bus/profinet/profinet.h"
#include "bus/profinet/texts.h"
#include "core/names.h"
#include "core/netlink.h"
#include "core/status.h"

#define PRIORITY_ALARM_HIGH 6
#define PRIORITY_ALARM_LOW  5
#define ALARM_REPEAT_US	    US_PER_S

#define READ_SIZE_MAX (PN_RPC_BLOCKS_MAX - 64)

#define REMOVAL_POLL_US (5 * US_PER_MS)
/* Beyond the longest stop_timeout. */
#define REMOVAL_WAIT_US (15 * US_PER_S)

int profinet_name_relation(struct drive *drive)
{
	const struct profinet_drive_settings *settings = drive->config->settings;
	const uint32_t *detail = drive->identity.detail;
	struct profinet_drive *state = drive->state;
	struct pn_writer bytes = {};
	sd_id128_t activity;
	int ret = sd_id128_randomize(&activity);

	if (ret < 0)
		return ret;
	pn_put16(&bytes, detail[LINMOT_PROFINET_DETAIL_MAC_HIGH]);
	pn_put32(&bytes, detail[LINMOT_PROFINET_DETAIL_MAC_LOW]);
	memcpy(state->mac, bytes.bytes, PN_MAC_SIZE);

	/* The nonce is the first 12 bytes of a random UUID. */
	memcpy(state->relation.uuid, &detail[PROFINET_DETAIL_NONCE], 3 * sizeof(uint32_t));
	memcpy(state->relation.uuid + 3 * sizeof(uint32_t), state->mac + 2, sizeof(uint32_t));
	state->relation.session_key = drive->session % UINT16_MAX + 1;

	state->drive = drive;
	state->caller = (struct pn_caller){ .bus = drive->bus, .ip = settings->address.ip };
	memcpy(state->caller.activity, activity.bytes, PN_UUID_SIZE);
	pn_rpc_object(state->caller.object, settings->plan.instance, settings->plan.device,
		      settings->plan.vendor);
	return 0;
}

static void send_alarm_frame(struct pn_alarms *alarms, const struct pn_writer *frame, bool high)
{
	struct profinet_drive *state = container_of(alarms, struct profinet_drive, alarms);
	const struct profinet_bus_settings *settings = state->drive->bus->config->settings;
	int priority = high ? PRIORITY_ALARM_HIGH : PRIORITY_ALARM_LOW;

	/* Either end repeats what is lost. */
	pn_net_send_frame(state->drive->bus, state->mac, settings->vlan ? priority : PN_UNTAGGED,
			  frame);
}

void profinet_listen(struct drive *drive)
{
	struct profinet_drive *state = drive->state;

	/* Each session has its own reference, so the end of the last cannot be taken for its own. */
	state->alarms = (struct pn_alarms){ .reference = state->relation.session_key,
					    .send = send_alarm_frame };
	state->late_difference = (struct pn_difference){};
	state->ready = false;
	state->aborted = false;
	state->listening = true;
	state->held = true;
}

static void repeat_alarms(void *data)
{
	struct profinet_drive *state = data;

	while (task_sleep_us(ALARM_REPEAT_US) == 0 && state->listening &&
	       pn_alarms_repeat(&state->alarms))
		;
}

static void report_alarm(struct drive *drive, const struct pn_alarm *alarm)
{
	struct profinet_drive *state = drive->state;
	char line[256];
	FILE *out;

	if (!state->alarm_repeater)
		task_start(&state->alarm_repeater, drive, repeat_alarms, state);
	/* A warning is an everyday matter: each drive that is not homed has one. */
	if (alarm->type != PN_ALARM_DIAGNOSIS_GONE &&
	    (alarm->type != PN_ALARM_DIAGNOSIS || alarm->diagnosis.kind != PN_DIAGNOSIS_DRIVE ||
	     (alarm->diagnosis.error_code && drive->ready))) {
		status_drive_error(drive, alarm, sizeof(*alarm));
		return;
	}
	out = line_open(line, sizeof(line));
	if (!out)
		return;
	pn_print_alarm(out, drive, alarm, sizeof(*alarm));
	log_drive(LOG_DEBUG, drive, "reports %s", line_close(out, line));
}

static void take_abort(struct drive *drive, uint32_t status)
{
	struct profinet_drive *state = drive->state;
	char line[256];

	state->listening = false;
	state->held = false;
	state->aborted = true;
	state->abort_status = status;
	condition_signal(&state->changed);
	/* A start fails by itself, and so is tried again only after a pause. */
	if (drive->link != LINMOT_LINK_ONLINE)
		return;
	snprintf(line, sizeof(line),
		 "lost: it ended the connection with the status %08" PRIX32 "h: %s", status,
		 pn_status_text(status));
	drive_drop(drive, line);
}

void pn_alarm_received(struct bus *bus, const uint8_t *mac, struct pn_reader frame)
{
	struct drive *drive;

	TAILQ_FOREACH(drive, &bus->drives, entry) {
		struct profinet_drive *state = drive->state;
		enum pn_alarm_result result;
		struct pn_alarm alarm;
		uint32_t status;

		if (!state->listening || memcmp(state->mac, mac, PN_MAC_SIZE) != 0)
			continue;
		result = pn_alarms_receive(&state->alarms, frame, &alarm, &status);
		if (result == PN_ALARM_NEW)
			report_alarm(drive, &alarm);
		else if (result == PN_ALARM_ABORT)
			take_abort(drive, status);
	}
}

/* The one request that a device makes: ApplicationReady. It may repeat it. */
void pn_request_received(struct bus *bus, const struct sockaddr_in *from, const struct pn_rpc *rpc)
{
	struct pn_difference difference;
	struct pn_relation relation;
	struct drive *drive;

	if (rpc->operation != PN_RPC_CONTROL ||
	    !pn_parse_control(rpc->blocks, PN_APPLICATION_READY, false, &relation, &difference))
		return;
	TAILQ_FOREACH(drive, &bus->drives, entry) {
		struct profinet_drive *state = drive->state;
		struct pn_rpc response = *rpc;
		struct pn_writer blocks = {};

		if (!state->listening || state->caller.ip != ntohl(from->sin_addr.s_addr) ||
		    !pn_same_relation(&state->relation, &relation))
			continue;
		pn_put_control(&blocks, &relation, PN_APPLICATION_READY, true);
		response.type = PN_RPC_RESPONSE;
		response.blocks = pn_reader_of(&blocks);
		pn_net_send_rpc(bus, from, &response);
		state->ready = true;
		state->late_difference = difference;
		condition_signal(&state->changed);
	}
}

int profinet_read(struct drive *drive, uint16_t index, struct pn_writer *buffer,
		  struct pn_reader *data)
{
	const struct profinet_drive_settings *settings = drive->config->settings;
	const struct pn_submodule *own = &settings->plan.submodules[0];
	const struct pn_record record = { own->slot, own->subslot, index, .size = READ_SIZE_MAX };
	struct profinet_drive *state = drive->state;
	int ret;

	if (!state->listening)
		return drive_fail_offline(drive);
	pn_put_record(buffer, &state->relation, state->caller.sequence, &record, NULL);
	ret = pn_call(&state->caller, PN_RPC_READ, buffer);
	if (ret == 0 && !pn_parse_read(pn_reader_of(buffer), index, data))
		return fail(-EPROTO, "the answer for the record %04Xh makes no sense", index);
	return ret;
}

static void send_release(struct pn_caller *caller, const struct pn_relation *relation)
{
	struct pn_writer blocks = {};

	pn_put_control(&blocks, relation, PN_RELEASE, false);
	pn_call_and_forget(caller, PN_RPC_RELEASE, &blocks);
}

void profinet_release(struct drive *drive)
{
	struct profinet_drive *state = drive->state;

	if (state->held)
		send_release(&state->caller, &state->relation);
	state->held = false;
	state->listening = false;
}

void profinet_lost(struct drive *drive)
{
	struct profinet_drive *state = drive->state;

	state->listening = false;
	task_cancel(state->word_order_watch);
	state->word_order_watch = NULL;
}

/* A drive that the configuration has dropped, and that the kernel may still be stopping. */
struct leaver {
	char name[LINMOT_NAME_SIZE];
	struct config_cookie cookie;
	struct pn_caller caller;
	struct pn_relation relation;
};

static int compare_cookie(const struct netlink_message *message, void *data)
{
	const struct leaver *leaver = data;

	return config_cookie_matches(&leaver->cookie, netlink_u64(message, LINMOT_A_COOKIE)) ?
		       0 :
		       -ENODEV;
}

static void release_when_removed(void *data)
{
	__autofree struct leaver *leaver = data;
	uint64_t deadline_us = task_now_us() + REMOVAL_WAIT_US;
	int ret;

	do {
		__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_DRIVE_GET, NULL,
								   leaver->name);

		ret = netlink_request(request, compare_cookie, leaver);
	} while (ret == 0 && task_now_us() < deadline_us && task_sleep_us(REMOVAL_POLL_US) == 0);
	if (ret == -ENODEV)
		send_release(&leaver->caller, &leaver->relation);
	bus_unref(leaver->caller.bus);
}

static bool is_still_configured(const struct drive *drive)
{
	const struct drive_config *other;
	const struct bus_config *bus;

	STAILQ_FOREACH(bus, &current_config->buses, entry)
		STAILQ_FOREACH(other, &bus->drives, entry)
			if (other->cookie.effective == drive->config->cookie.effective &&
			    strcmp(other->name, drive->name) == 0)
				return true;
	return false;
}

/* When only the daemon ends, the kernel goes on with the drive, and the relation must stay. */
void profinet_release_drive(struct drive *drive)
{
	const struct profinet_drive *state = drive->state;
	struct leaver *leaver;

	if (!state->held || is_still_configured(drive))
		return;
	leaver = malloc(sizeof(*leaver));
	if (!leaver)
		return;
	*leaver = (struct leaver){ .cookie = drive->config->cookie,
				   .caller = state->caller,
				   .relation = state->relation };
	memcpy(leaver->name, drive->name, sizeof(leaver->name));
	if (task_start(NULL, NULL, release_when_removed, leaver) < 0)
		free(leaver);
	else
		bus_ref(drive->bus);
}
