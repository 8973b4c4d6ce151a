// SPDX-License-Identifier: GPL-2.0-or-later
/* A classic CAN frame, bit by bit. */
#include "wire.h"

#define CRC15_POLYNOMIAL 0x4599
#define STUFF_RUN	 5
/* CRC delimiter, acknowledge slot and delimiter, end of frame and intermission: never stuffed. */
#define TRAILER_BITS   (1 + 2 + 7 + 3)
#define EXTENSION_BITS 18

struct encoder {
	unsigned int bits;
	unsigned int run;
	bool level;
	uint16_t crc;
};

static void encode(struct encoder *encoder, uint32_t field, unsigned int width)
{
	while (width--) {
		bool bit = field >> width & 1;
		bool feedback = bit != (encoder->crc >> 14 & 1);

		encoder->crc = (encoder->crc << 1 ^ (feedback ? CRC15_POLYNOMIAL : 0)) & 0x7fff;
		encoder->run = bit == encoder->level ? encoder->run + 1 : 1;
		encoder->level = bit;
		encoder->bits++;
		if (encoder->run == STUFF_RUN) {
			encoder->level = !bit;
			encoder->run = 1;
			encoder->bits++;
		}
	}
}

unsigned int sim_can_frame_bits(const struct can_frame *frame)
{
	bool remote = frame->can_id & CAN_RTR_FLAG;
	struct encoder encoder = { 0 };

	encode(&encoder, 0, 1);
	if (frame->can_id & CAN_EFF_FLAG) {
		encode(&encoder, frame->can_id >> EXTENSION_BITS, CAN_SFF_ID_BITS);
		encode(&encoder, 3, 2);
		encode(&encoder, frame->can_id, EXTENSION_BITS);
	} else {
		encode(&encoder, frame->can_id, CAN_SFF_ID_BITS);
	}
	encode(&encoder, remote, 1);
	encode(&encoder, 0, 2);
	encode(&encoder, frame->len, 4);
	for (unsigned int i = 0; !remote && i < frame->len; i++)
		encode(&encoder, frame->data[i], 8);
	encode(&encoder, encoder.crc, 15);
	return encoder.bits + TRAILER_BITS;
}

uint32_t sim_can_frame_rank(const struct can_frame *frame)
{
	uint32_t remote = !!(frame->can_id & CAN_RTR_FLAG);
	uint32_t id = frame->can_id & CAN_EFF_MASK;

	if (!(frame->can_id & CAN_EFF_FLAG))
		return (id & CAN_SFF_MASK) << 21 | remote << 20;
	return id >> EXTENSION_BITS << 21 | 3U << 19 | (id & (BIT(EXTENSION_BITS) - 1)) << 1 |
	       remote;
}
