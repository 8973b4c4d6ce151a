// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Gives every node's frame of a capture (pcap, on standard input) to the managing node's receive
 * path, and prints what it made of each. The captured master's SDO requests are made again by our
 * client, and printed if they came out the same.
 *
 * Sources: kernel/powerlink/async.c kernel/powerlink/cn.c kernel/powerlink/mn.c
 * Sources: kernel/powerlink/sdo.c tests/kunit/powerlink_rig.c
 * Sources: tests/kunit/services.c
 */
#include <linux/string.h>
#include <linux/unaligned.h>

#include "fuzz/shim/libc.h"
#include "kunit/powerlink_rig.h"

#define PCAP_HEADER_SIZE 24

struct pcap_record {
	u32 time[2];
	u32 size;
	u32 wire_size;
};

static struct epl_rig rig;
static struct linmot_transfer transfers[EPL_RIG_NODES];
static u8 replies[EPL_RIG_NODES][LINMOT_REQUEST_SIZE_MAX];
static unsigned int number;

static bool read_all(void *buffer, size_t size)
{
	for (ssize_t got; size; buffer += got, size -= got) {
		got = read(0, buffer, size);
		if (got <= 0)
			return false;
	}
	return true;
}

static struct epl_rig_drive *drive_for(u8 id)
{
	for (unsigned int i = 0; id && id <= LINMOT_POWERLINK_NODE_MAX && i < EPL_RIG_NODES; i++) {
		if (!rig.drives[i].added)
			epl_rig_add(&rig, i, id);
		if (rig.drives[i].cn.id == id)
			return &rig.drives[i];
	}
	return NULL;
}

/* Puts the node where such a frame is expected, and hands the frame over. */
static void receive(struct epl_rig_drive *drive, enum linmot_epl_step step, const u8 *frame,
		    size_t size)
{
	drive->link = LINMOT_LINK_EXCHANGING;
	drive->cn.step = step;
	drive->cn.command = 0;
	memcpy(drive->cn.mac, frame + ETH_ALEN, ETH_ALEN);
	linmot_epl_mn_receive(&rig.mn, frame, size, rig.now_ns);
}

static void replay_pres(struct epl_rig_drive *drive, const u8 *frame, size_t size)
{
	struct linmot_epl_sdo sdo = drive->cn.sdo;
	struct linmot_transfer *running = drive->running;

	drive->cn.owes_pres = true;
	drive->input_size = 0;
	receive(drive, LINMOT_EPL_RUN, frame, size);
	printf("%u pres %u 0x%02x %zu", number, drive->cn.id, drive->cn.state, drive->input_size);
	printf(" %s\n", memcmp(drive->input, frame + 24, drive->input_size) ? "garbled" : "whole");

	/* A node that is not Operational has just been dropped, which the captured master did not. */
	drive->cn.sdo = sdo;
	drive->running = running;
}

static void replay_ident(struct epl_rig_drive *drive, const u8 *frame, size_t size)
{
	const struct linmot_identity *identity = &rig.scan_identity;

	rig.scanning = true;
	rig.mn.scan_next = LINMOT_POWERLINK_NODE_MAX + 1;
	rig.mn.nodes[drive->cn.id] = NULL;
	linmot_epl_mn_receive(&rig.mn, frame, size, rig.now_ns);
	rig.mn.nodes[drive->cn.id] = &drive->cn;
	printf("%u ident %u %u %u %u %u %u %u\n", number, rig.scan_node, identity->vendor,
	       identity->product, identity->revision, identity->serial,
	       identity->detail[LINMOT_POWERLINK_DETAIL_MTU],
	       identity->detail[LINMOT_POWERLINK_DETAIL_RESPONSE_NS]);
}

static void replay_status(struct epl_rig_drive *drive, const u8 *frame, size_t size)
{
	/* Sent ER, the master takes it back only once it has seen EC. */
	drive->cn.flags = EPL_FLAG_ER;
	receive(drive, LINMOT_EPL_GREET, frame, size);
	printf("%u status %u 0x%02x %d\n", number, drive->cn.id, drive->cn.state, !drive->cn.flags);
}

static void replay_response(struct epl_rig_drive *drive, const u8 *frame, size_t size)
{
	struct linmot_transfer *transfer = drive->running;

	receive(drive, LINMOT_EPL_FOUND, frame, size);
	if (transfer && !drive->running)
		printf("%u response %u %s 0x%08x %u\n", number, drive->cn.id,
		       transfer->result.error ? "refused" : "done", transfer->result.code,
		       transfer->reply_size);
}

static void replay_request(struct epl_rig_drive *drive, const u8 *frame, size_t size)
{
	unsigned int slot = drive - rig.drives, length = get_unaligned_le16(frame + 26);
	struct linmot_epl_sdo_frame ours = {};
	size_t built;

	if (size < 34 || frame[24] || (frame[25] != 1 && frame[25] != 2))
		return;
	transfers[slot] = (struct linmot_transfer){
		.request.kind = frame[25] == 1 ? LINMOT_REQUEST_SDO_WRITE : LINMOT_REQUEST_SDO_READ,
		.request.index = get_unaligned_le16(frame + 30),
		.request.subindex = frame[32],
		.request.reply_size = sizeof(replies[slot]),
		.data = frame + 34,
		.size = min_t(size_t, length - 4, size - 34),
		.reply = replies[slot],
	};
	drive->running = &transfers[slot];
	drive->cn.sdo = (struct linmot_epl_sdo){
		.state = LINMOT_EPL_SDO_OPEN,
		.received = frame[18] & 0xfc,
		.sent = (frame[19] & 0xfc) - 4,
		.transaction = frame[23] - 1,
	};
	linmot_epl_sdo_begin(&drive->cn.sdo, drive->running);
	built = linmot_epl_sdo_build(&drive->cn.sdo, &ours, rig.now_ns);
	printf("%u request %u %s\n", number, drive->cn.id,
	       built > size || memcmp((u8 *)&ours + 18, frame + 18, built - 18) != 0 ? "differs" :
										       "same");
}

static void replay(const u8 *frame, size_t size)
{
	bool from_mn = frame[16] == EPL_NODE_MN, asnd = frame[14] == EPL_ASND;
	struct epl_rig_drive *drive = drive_for(from_mn ? 0 : frame[16]);

	if (from_mn && asnd && frame[17] == EPL_SDO && drive_for(frame[15]))
		replay_request(drive_for(frame[15]), frame, size);
	else if (drive && frame[14] == EPL_PRES)
		replay_pres(drive, frame, size);
	else if (drive && asnd && frame[17] == EPL_IDENT_RESPONSE)
		replay_ident(drive, frame, size);
	else if (drive && asnd && frame[17] == EPL_STATUS_RESPONSE)
		replay_status(drive, frame, size);
	else if (drive && asnd && frame[17] == EPL_SDO)
		replay_response(drive, frame, size);
}

int main(void)
{
	static u8 frame[U16_MAX];
	struct pcap_record record;

	epl_rig_init(&rig);
	epl_rig_run(&rig, 20);
	if (!read_all(frame, PCAP_HEADER_SIZE))
		return 1;
	while (read_all(&record, sizeof(record))) {
		if (record.size > sizeof(frame) || !read_all(frame, record.size))
			return 1;
		number++;
		if (record.size >= 30 && get_unaligned_be16(frame + 12) == EPL_ETHERTYPE)
			replay(frame, record.size);
	}
	return 0;
}
