// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.Profinet: commissioning by DCP, and a drive's diagnosis record. */
#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "bus/profinet/address.h"
#include "bus/profinet/profinet.h"
#include "bus/profinet/texts.h"
#include "core/names.h"
#include "dbus/objects.h"

/* What a method does with a device. @value is its third argument, if it has one. */
typedef int device_action(struct bus *bus, const uint8_t *mac, const char *value);

static int find_device(struct bus *bus, const char *device, uint8_t mac[PN_MAC_SIZE])
{
	struct pn_station stations[2];
	int count;

	if (pn_parse_mac(device, mac))
		return mac[0] & 1 ? fail(-EINVAL, "%s is a group of devices; name one", device) : 0;
	count = pn_check_station_name(device) ?:
			pn_identify(bus, device, stations, ARRAY_SIZE(stations));
	if (count < 0)
		return count;
	if (!count)
		return fail(-ENOENT, "no device is called %s; see what `linmotctl scan %s` finds",
			    device, bus->name);
	if (count > 1)
		return fail(-EINVAL, "both %s and %s are called %s; give the MAC address instead",
			    pn_mac_text(stations[0].mac).text, pn_mac_text(stations[1].mac).text,
			    device);
	memcpy(mac, stations[0].mac, PN_MAC_SIZE);
	return 0;
}

/* A new name or address ends a device's connection, and so a move. */
static int check_unused(const struct bus *bus, const uint8_t *mac)
{
	const struct drive *drive;

	TAILQ_FOREACH(drive, &bus->drives, entry) {
		const struct profinet_drive *state = drive->state;

		if (drive->link == LINMOT_LINK_ONLINE && memcmp(state->mac, mac, PN_MAC_SIZE) == 0)
			return fail(
				-EBUSY,
				"that is the drive %s, which is online; take it out of the configuration first",
				drive->name);
	}
	return 0;
}

static int give_name(struct bus *bus, const uint8_t *mac, const char *name)
{
	struct pn_station holder;
	int ret = pn_check_station_name(name) ?: pn_identify(bus, name, &holder, 1);

	if (ret < 0)
		return ret;
	if (ret > 0 && memcmp(holder.mac, mac, PN_MAC_SIZE) != 0)
		return fail(-EEXIST, "%s is called %s already; choose another name",
			    pn_mac_text(holder.mac).text, name);
	return check_unused(bus, mac) ?: pn_set_name(bus, mac, name);
}

static int give_address(struct bus *bus, const uint8_t *mac, const char *text)
{
	struct pn_address address;
	int ret = pn_parse_address(text, true, &address) ?: check_unused(bus, mac);

	return ret ?: pn_set_address(bus, mac, address, true);
}

static int flash(struct bus *bus, const uint8_t *mac, const char *value)
{
	return pn_flash(bus, mac);
}

static int act_on_device(struct call *call, device_action *action)
{
	const char *name, *device, *value = NULL;
	int ret = sd_bus_message_read(call->message,
				      sd_bus_message_get_signature(call->message, true), &name,
				      &device, &value);
	uint8_t mac[PN_MAC_SIZE];
	struct bus *bus;

	if (ret < 0)
		return ret;
	bus = bus_find(name);
	if (!bus || bus->type != &profinet_bus_type)
		return fail(-ENOENT, "there is no PROFINET bus %.40s; see `linmotctl list`", name);
	if (*bus_current_problem(bus))
		return fail(-ENOLINK, "bus %s is not running: %s", name, bus_current_problem(bus));
	bus_ref(bus);
	ret = find_device(bus, device, mac) ?: action(bus, mac, value);
	bus_unref(bus);
	return ret;
}

static int set_name(struct call *call)
{
	return act_on_device(call, give_name);
}

static int set_address(struct call *call)
{
	return act_on_device(call, give_address);
}

static int flash_led(struct call *call)
{
	return act_on_device(call, flash);
}

static int append_diagnosis(sd_bus_message *reply, struct pn_reader record)
{
	struct pn_diagnosis entry, own = {};
	struct pn_reader rest = record;
	int ret;

	while (pn_diagnosis_next(&rest, &entry))
		if (entry.kind == PN_DIAGNOSIS_DRIVE)
			own = entry;
	if (rest.failed)
		return fail(-EPROTO, "the drive's diagnosis record is cut short");

	ret = sd_bus_message_append(reply, "qq", own.warn_word, own.error_code);
	if (ret >= 0)
		ret = sd_bus_message_open_container(reply, 'a', "s");
	while (ret >= 0 && pn_diagnosis_next(&record, &entry)) {
		char line[128];
		FILE *out = line_open(line, sizeof(line));

		if (!out)
			return -ENOMEM;
		pn_print_diagnosis(out, &entry);
		ret = dbus_append_text(reply, line_close(out, line));
	}
	if (ret >= 0)
		ret = sd_bus_message_close_container(reply);
	return ret < 0 ? ret : 0;
}

static int read_diagnosis(struct call *call)
{
	struct pn_writer buffer = {};
	struct pn_reader record;
	int ret = profinet_read(call->drive, PN_INDEX_DIAGNOSIS, &buffer, &record);

	return ret ?: append_diagnosis(call->reply, record);
}

static int method_read_diagnosis(sd_bus_message *message, void *data, sd_bus_error *error)
{
	struct drive *drive;
	const char *name;
	int ret = sd_bus_message_read(message, "s", &name);

	if (ret < 0)
		return ret;
	drive = drive_find(name);
	if (!drive || drive->bus->type != &profinet_bus_type)
		return call_refuse(message,
				   fail(-ENOENT,
					"there is no PROFINET drive %.40s; see `linmotctl list`",
					name));
	return call_start(message, drive, CALL_LOCK, read_diagnosis);
}

CALL_METHOD(method_set_name, 0, set_name)
CALL_METHOD(method_set_address, 0, set_address)
CALL_METHOD(method_flash, 0, flash_led)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD_WITH_ARGS("SetName", SD_BUS_ARGS("s", bus, "s", device, "s", name),
				SD_BUS_NO_RESULT, method_set_name, 0),
	SD_BUS_METHOD_WITH_ARGS("SetAddress", SD_BUS_ARGS("s", bus, "s", device, "s", address),
				SD_BUS_NO_RESULT, method_set_address, 0),
	SD_BUS_METHOD_WITH_ARGS("Flash", SD_BUS_ARGS("s", bus, "s", device), SD_BUS_NO_RESULT,
				method_flash, 0),
	SD_BUS_METHOD_WITH_ARGS("ReadDiagnosis", SD_BUS_ARGS("s", drive),
				SD_BUS_RESULT("q", warn_word, "q", error_code, "as", entries),
				method_read_diagnosis, 0),
	SD_BUS_VTABLE_END,
};

const struct interface profinet_interface = { DBUS_NAME ".Profinet", vtable, ON_MANAGER };
