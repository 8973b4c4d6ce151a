// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The simulator's CANopen, DeviceNet and PROFINET drives. The first byte picks one. Records follow:
 * milliseconds to wait, a big-endian length, and a frame. A CAN frame is its little-endian
 * identifier and its data; an Ethernet frame begins at its EtherType.
 */
#include <string.h>

#include "canopen/canopen.h"
#include "devicenet/devicenet.h"
#include "fuzz/fuzz.h"
#include "profinet/profinet.h"

static const struct {
	const struct sim_front *front;
	const char *drive;
} targets[] = {
	{ &sim_profinet_front, "pn1:1:E1250,fast,ip=192.168.0.10" },
	{ &sim_canopen_front, "d:1:E1100,fast" },
	{ &sim_canopen_front, "d:1:B1100,fast" },
	{ &sim_canopen_front, "d:1:SG7,fast" },
	{ &sim_devicenet_front, "d:2:E1100,fast,ucmm,parameter-channel" },
	{ &sim_devicenet_front, "d:2:E1100,fast,body=path,command-words=3" },
};

static void can_output(struct sim_can_wire *wire, const struct can_frame *frame)
{
	fuzz_assert(frame->can_id <= CAN_SFF_MASK && frame->len <= CAN_MAX_DLEN);
}

static void ether_output(struct sim_bus *bus, const uint8_t *frame, size_t len)
{
	fuzz_assert(len >= ETH_ZLEN && len <= ETH_FRAME_LEN);
}

static void can_input(struct sim_bus *bus, struct pn_reader *record)
{
	struct can_frame frame = { 0 };
	uint16_t id;

	record->little_endian = true;
	id = pn_get16(record);
	frame.can_id = (id & CAN_SFF_MASK) | (id & BIT(15) ? CAN_RTR_FLAG : 0);
	frame.len = (uint8_t)MIN(record->left, CAN_MAX_DLEN);
	pn_get_bytes(record, frame.data, frame.len);
	sim_can_from_host(bus->priv, &frame, sim_now());
}

static void ether_input(struct sim_bus *bus, struct pn_reader *record)
{
	uint8_t bytes[ETH_FRAME_LEN];
	struct pn_writer frame = PN_WRITER(bytes);

	pn_put_bytes(&frame, ((struct pn_node *)bus->nodes->priv)->mac, ETH_ALEN);
	pn_put_bytes(&frame, "\x02\0\0\0\0\x01", ETH_ALEN);
	pn_put_bytes(&frame, record->at, record->left);
	pn_bus_receive(bus, bytes, frame.len);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct pn_reader in = { .at = data, .left = size };
	size_t target = size ? pn_get8(&in) % ARRAY_SIZE(targets) : 0;
	bool ether = targets[target].front == &sim_profinet_front;
	struct sim_bus *bus = sim_bus_new(targets[target].front, "fuzz");

	sim_time_skip(NS_PER_S);
	if (ether)
		((struct pn_bus *)bus->priv)->output = ether_output;
	else
		((struct sim_can_wire *)bus->priv)->output = can_output;
	fuzz_assert(!sim_bus_add(bus, targets[target].drive, NULL));
	sim_time_skip(30 * NS_PER_MS);

	while (in.left) {
		struct pn_reader record;

		sim_time_skip(pn_get8(&in) * NS_PER_MS);
		record = pn_get_part(&in, pn_get16(&in));
		if (ether)
			ether_input(bus, &record);
		else
			can_input(bus, &record);
	}
	sim_time_skip(10 * NS_PER_MS);
	bus->front->close(bus);
	sim_bus_free(bus);
	return 0;
}
