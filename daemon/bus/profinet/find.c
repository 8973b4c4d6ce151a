// SPDX-License-Identifier: GPL-2.0-or-later
/* Looks for absent drives by their station names, and for devices that are not configured. */
#include <errno.h>
#include <linux/linmot_profinet.h>
#include <string.h>
#include <systemd/sd-id128.h>

#include "base/failure.h"
#include "base/log.h"
#include "bus/profinet/address.h"
#include "bus/profinet/profinet.h"
#include "core/names.h"
#include "core/netlink.h"
#include "core/scan.h"

#define PAUSE_US (100 * US_PER_MS)
/* Enough, beside the configured drives, for scan_add() to find that there are too many. */
#define SCAN_ROOM (SCAN_RESULTS_MAX + LINMOT_PROFINET_NODE_MAX + 2)

static struct linmot_identity identity_of(const struct pn_station *station)
{
	struct linmot_identity identity = { .vendor = station->vendor, .product = station->device };
	struct pn_reader mac = { .at = station->mac, .left = sizeof(station->mac) };

	identity.detail[LINMOT_PROFINET_DETAIL_MAC_HIGH] = pn_get16(&mac);
	identity.detail[LINMOT_PROFINET_DETAIL_MAC_LOW] = pn_get32(&mac);
	identity.detail[PROFINET_DETAIL_IP] = station->address.ip;
	identity.detail[PROFINET_DETAIL_MASK] = station->address.mask;
	return identity;
}

static bool is_wanted(const struct drive *drive)
{
	return !drive->removed && drive->in_kernel && drive->link == LINMOT_LINK_ABSENT;
}

static int announce(struct drive *drive, const struct pn_station *station)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_DRIVE_FOUND, NULL,
							   drive->name);
	struct linmot_identity identity = identity_of(station);
	struct profinet_drive *state = drive->state;
	sd_id128_t random;
	int ret = sd_id128_randomize(&random);

	if (ret < 0)
		return ret;
	memcpy(&identity.detail[PROFINET_DETAIL_NONCE], random.bytes, 3 * sizeof(uint32_t));
	memcpy(state->type, station->type, sizeof(state->type));
	if (!request || nla_put(request, LINMOT_A_IDENTITY, sizeof(identity), &identity))
		return -ENOMEM;
	return netlink_request(request, NULL, NULL);
}

static int look(struct drive *drive)
{
	const char *name = profinet_station(drive->config);
	struct pn_station stations[2];
	int count = pn_identify(drive->bus, name, stations, ARRAY_SIZE(stations));

	if (count <= 0 || !is_wanted(drive))
		return count < 0 ? count : 0;
	if (count > 1)
		return fail(
			-EEXIST,
			"two devices are called %s, %s and %s; rename one with `linmotctl profinet name`",
			name, pn_mac_text(stations[0].mac).text, pn_mac_text(stations[1].mac).text);
	return announce(drive, &stations[0]);
}

static int take_loss(const struct netlink_message *message, void *loss)
{
	*(uint32_t *)loss = netlink_u32(message, LINMOT_A_LOSS);
	return 0;
}

/* After any loss but one that was asked for, the device's watchdog is meant to trip. */
static void release_if_dropped(struct drive *drive)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_DRIVE_GET, NULL, drive->name);
	struct profinet_drive *state = drive->state;
	uint32_t loss = LINMOT_LOSS_NONE;

	if (state->held && !netlink_request(request, take_loss, &loss) &&
	    loss == LINMOT_LOSS_REQUEST)
		profinet_release(drive);
	state->held = false;
}

static void find(void *data)
{
	struct drive *drive = data;
	struct bus *bus = drive->bus;
	int last = 0;

	while (!task_check() && is_wanted(drive)) {
		int ret;

		release_if_dropped(drive);
		if (bus->bus_state != LINMOT_BUS_RUNNING) {
			task_wait(&bus->changed, TASK_FOREVER);
			continue;
		}
		/* A first failure may only be ahead of the bus's own report, or pass by itself. */
		ret = look(drive);
		if (ret < 0 && ret == last && ret != -EAGAIN && !task_check())
			drive_set_problem(drive, LOG_ERR, failure_text(ret));
		last = ret;
		task_sleep_us(PAUSE_US);
	}
}

void profinet_changed(struct drive *drive)
{
	struct profinet_drive *state = drive->state;

	if (is_wanted(drive) && !state->finder &&
	    task_start(&state->finder, drive, find, drive) < 0)
		drive_set_problem(drive, LOG_ERR, "out of memory; reload linmotd");
}

/* A second device of a drive's name is news. */
static bool is_configured(const struct bus *bus, const struct pn_station *station)
{
	const struct drive *drive;

	TAILQ_FOREACH(drive, &bus->drives, entry) {
		const struct profinet_drive *state = drive->state;

		if (drive->link != LINMOT_LINK_ABSENT &&
		    memcmp(state->mac, station->mac, PN_MAC_SIZE) == 0)
			return true;
	}
	return false;
}

/* What a device says becomes a value only if it is sound, and otherwise stays out. */
static void print_section(FILE *out, const struct bus *bus, const struct pn_station *station)
{
	const struct profinet_bus_settings *settings = bus->config->settings;
	struct pn_address own = settings->address, its = { station->address.ip, own.mask };

	fprintf(out, "# %.*s with the MAC address %s\n", (int)strcspn(station->type, "\r\n"),
		station->type, pn_mac_text(station->mac).text);
	if (pn_check_station_name(station->name) == 0)
		fprintf(out, "station = %s\n", station->name);
	else
		fprintf(out, "# It has no name yet: linmotctl profinet name %s %s NAME\n",
			bus->name, pn_mac_text(station->mac).text);
	if (!((its.ip ^ own.ip) & own.mask) && pn_is_host(its) && its.ip != own.ip)
		fprintf(out, "address = %s\n", pn_ip_text(its.ip).text);
	else
		fprintf(out, "# address = a free one in %s/%d; it has %s\n",
			pn_ip_text(own.ip & own.mask).text, __builtin_popcount(own.mask),
			its.ip ? pn_ip_text(its.ip).text : "none");
	fputs("# gsdml = the file that comes with its firmware\n"
	      "# parameter_order = its MC CMD Intf Par Order: not-reversed or reversed\n",
	      out);
}

static int by_mac(const void *a, const void *b)
{
	return memcmp(((const struct pn_station *)a)->mac, ((const struct pn_station *)b)->mac,
		      PN_MAC_SIZE);
}

int profinet_scan(struct bus *bus, struct scan *scan)
{
	__autofree struct pn_station *stations = calloc(SCAN_ROOM, sizeof(*stations));
	int count = stations ? pn_identify(bus, NULL, stations, SCAN_ROOM) : -ENOMEM, ret = 0;

	if (count < 0)
		return count;
	qsort(stations, count, sizeof(*stations), by_mac);
	for (int i = 0; i < count && ret == 0; i++) {
		struct linmot_identity identity = identity_of(&stations[i]);
		char lines[1024];
		FILE *out;

		if (is_configured(bus, &stations[i]))
			continue;
		out = line_open(lines, sizeof(lines));
		if (!out)
			return -ENOMEM;
		print_section(out, bus, &stations[i]);
		ret = scan_add(scan, CONFIG_UNSET, &identity, line_close(out, lines));
	}
	return ret;
}
