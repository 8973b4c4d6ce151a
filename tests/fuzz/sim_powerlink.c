// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Whatever a broken master sends, the simulator must live to tell of it. An input is a series of
 * steps (kind, length, bytes) for a node that is operational, enabled and homed.
 */
#include <stdlib.h>
#include <string.h>

#include "fuzz/fuzz.h"
#include "powerlink/cn.h"
#include "powerlink/front.h"

enum step {
	STEP_FRAME,
	STEP_CYCLE,
	STEP_SDO,
	STEP_WRITE,
	STEP_PAUSE,
	STEPS,
};

static struct sim_node *node;

static void check_frame(struct sim_node *sender, const void *frame, size_t len)
{
	fuzz_assert(len >= EPL_FRAME_MIN && len <= CN_FRAME_MAX);
}

/* @bytes start at offset 17. The frame is exactly as long as it claims, for the sanitizer. */
static void send_frame(uint8_t type, const uint8_t *bytes, size_t len)
{
	const struct cn *cn = node->priv;
	uint8_t *frame = sim_alloc(EPL_STATE + len);

	memcpy(frame, cn->mac, sizeof(cn->mac));
	frame[EPL_TYPE] = type;
	frame[EPL_DESTINATION] = 1;
	frame[EPL_SOURCE] = EPL_NODE_MN;
	memcpy(frame + EPL_STATE, bytes, len);
	sim_powerlink_input(node->bus, frame, EPL_STATE + len, sim_now());
	free(frame);
}

static void send_short(enum epl_service service, uint8_t first, uint8_t second)
{
	const uint8_t bytes[8] = { service, first, second };

	send_frame(EPL_ASND, bytes, sizeof(bytes));
}

static void cycle(const uint8_t *payload, size_t len)
{
	uint8_t preq[7 + CN_PAYLOAD_MAX] = { 0, EPL_FLAG_RD, 0, 0, 0, CN_PAYLOAD_MAX };

	memcpy(preq + 7, payload, MIN(len, CN_PAYLOAD_MAX));
	sim_time_skip(NS_PER_MS);
	send_frame(EPL_SOC, preq, sizeof(preq));
	send_frame(EPL_PREQ, preq, sizeof(preq));
}

static void send_sdo(const uint8_t *command, size_t len)
{
	const struct cn_sdo *sdo = &((struct cn *)node->priv)->sdo;
	uint8_t bytes[5 + UINT8_MAX] = { EPL_SDO };

	bytes[1] = (uint8_t)((sdo->acknowledged + sdo->highest_sent) << 2 | 2);
	bytes[2] = (uint8_t)((sdo->received + 1) << 2 | 2);
	memcpy(bytes + 5, command, len);
	send_frame(EPL_ASND, bytes, 5 + len);
	cn_sdo_transmit(node->priv);
}

static void map_outputs(struct cn *cn, bool ds402)
{
	static const uint32_t native[] = { 0x4f0007, 0x4f0008, 0x4f0009, 0x4f000a, 0x4f000b,
					   0x4f000c, 0x4f0301, 0x4f0302, 0x4f0303 };
	static const uint32_t profile[] = { 0x604000, 0x606000, 0x607a00, 0x60ff00, 0x608100,
					    0x608300, 0x608400, 0x60c101, 0x4f0201 };
	uint64_t offset = 0;

	cn->values[CN_PREQ_LIMIT] = CN_PAYLOAD_MAX;
	cn->preq_limit = CN_PAYLOAD_MAX;
	for (size_t i = 0; i < ARRAY_SIZE(native); i++) {
		const uint32_t address = ds402 ? profile[i] : native[i];
		const struct cn_object *object;
		uint64_t bits;

		fuzz_assert(!cn_object_find(cn, address >> 8, (uint8_t)address, &object));
		bits = (uint64_t)object->size * 8;
		cn_mapping_set(cn, CN_RX, (uint8_t)(i + 1),
			       bits << 48 | offset << 32 | (address & 0xff) << 16 | address >> 8);
		offset += bits;
	}
	fuzz_assert(!cn_mapping_enable(cn, CN_RX, ARRAY_SIZE(native)));
}

static void start(bool ds402)
{
	const uint8_t off[] = { ds402 ? 0x06 : 0x3e }, on[] = { ds402 ? 0x0f : 0x3f };

	sim_time_skip(10 * NS_PER_MS);
	map_outputs(node->priv, ds402);
	cycle(off, 1);
	cycle(off, 1);
	send_short(EPL_NMT_COMMAND_SERVICE, NMT_ENABLE_READY_TO_OPERATE, 0);
	cycle(off, 1);
	send_short(EPL_NMT_COMMAND_SERVICE, NMT_START_NODE, 0);
	send_short(EPL_SDO, 0, 1);
	send_short(EPL_SDO, 1, 2);
	cycle(off, 1);
	cycle(on, 1);
	sim_time_skip(20 * NS_PER_MS);
}

static void take_step(enum step step, const uint8_t *bytes, size_t len)
{
	if (step == STEP_FRAME && len)
		send_frame(bytes[0] % 8, bytes + 1, len - 1);
	else if (step == STEP_CYCLE)
		cycle(bytes, len);
	else if (step == STEP_SDO)
		send_sdo(bytes, len);
	else if (step == STEP_WRITE && len >= 3)
		cn_write(node->priv, sim_get_le16(bytes), bytes[2], bytes + 3, len - 3);
	else
		sim_time_skip(len * NS_PER_MS);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct sim_front front = sim_powerlink_front;
	struct sim_status status;
	struct sim_bus *bus;

	if (!size)
		return 0;
	front.transmit = check_frame;
	sim_time_skip(NS_PER_MS);
	bus = sim_bus_new(&front, "none");
	fuzz_assert(!sim_bus_add(bus, "axis:1:C1250,fast,homed", &node));
	start(data[0] & 1);
	sim_drive_status(node->drive, &status);
	fuzz_assert(status.state_var == 0x08c0);

	for (size_t at = 1; at + 2 <= size;) {
		const size_t len = MIN(data[at + 1], size - at - 2);

		take_step(data[at] % STEPS, data + at + 2, len);
		at += 2 + len;
	}
	sim_bus_free(bus);
	return 0;
}
