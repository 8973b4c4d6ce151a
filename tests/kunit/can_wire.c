// SPDX-License-Identifier: GPL-2.0
/* The use of the wire and of the interface, shown on a CANopen bus. */
#include "can_case.h"

#define NONE	    LINMOT_CANOPEN_SUPERVISION_NONE
#define WHOLE_CYCLE "080# 401#00000000 301#0000000000000000 201#0000"

#define BUS_OFF	  "20000040#0000000000000000"
#define RESTARTED "20000100#0000000000000000"

static const struct linmot_request read_name = { .kind = LINMOT_REQUEST_SDO_READ,
						 .index = 0x1008,
						 .reply_size = 64 };

/* At 2 us a bit: SYNC, heartbeat, a guard exchange, the PDOs, an SDO exchange, and the wake-up. */
#define LEAST_CYCLE_NS ((55 + 65 + 120 + 305 + 270 + 270) * 2000 + 100000)

static struct can_rig *restart_with_cycle(struct kunit *test, u32 cycle_ns)
{
	struct can_rig *rig = test->priv;

	memset(rig, 0, sizeof(*rig));
	can_rig_init(rig, &linmot_canopen_protocol, 127, cycle_ns);
	return rig;
}

static void start_must_fit(struct kunit *test)
{
	const struct linmot_canopen_start start = {};
	struct can_rig_drive *drive;

	restart_with_cycle(test, LEAST_CYCLE_NS - 1);
	drive = canopen_case_found(test, 1);
	KUNIT_EXPECT_EQ(test, can_rig_start_canopen(drive, CANOPEN_CASE_FRAMES, &start), -ENOSPC);
	KUNIT_EXPECT_EQ(test,
			can_rig_start_canopen(drive, &(struct linmot_frames){ .input = { 9 } },
					      &start),
			-EINVAL);
	restart_with_cycle(test, LEAST_CYCLE_NS);
	drive = canopen_case_found(test, 1);
	KUNIT_EXPECT_EQ(test, can_rig_start_canopen(drive, CANOPEN_CASE_FRAMES, &start), 0);
}

static void acyclic_frames_take_what_is_left(struct kunit *test)
{
	struct can_rig *rig = restart_with_cycle(test, LEAST_CYCLE_NS);
	struct can_rig_drive *drive = canopen_case_running(test, 1, NONE);

	can_case_request(drive, read_name, "");
	can_rig_cycles(rig, 1);
	EXPECT_SENT(rig, "", WHOLE_CYCLE " 601#4008100000000000");
	can_rig_give(rig, "581#4108100020000000");
	EXPECT_SENT(rig, "", "");
	can_rig_cycles(rig, 1);
	EXPECT_SENT(rig, "", WHOLE_CYCLE " 601#6000000000000000");

	/* A cycle that starts late has no room at all. */
	can_rig_give(rig, "581#0001020304050607");
	rig->due_ns += LEAST_CYCLE_NS;
	linmot_can_sync(&rig->master, rig->due_ns + LEAST_CYCLE_NS / 3, rig->due_ns);
	linmot_can_cycle(&rig->master);
	EXPECT_SENT(rig, "", WHOLE_CYCLE);
}

static void refused_frames_are_tried_again(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, NONE);
	struct can_rig *rig = drive->rig;

	rig->accepts = 2;
	can_case_request(drive, read_name, "");
	can_rig_cycles(rig, 1);
	EXPECT_SENT(rig, "", "080# 401#00000000");
	rig->accepts = -1;
	can_rig_ring(rig);
	EXPECT_SENT(rig, "", "301#0000000000000000 201#0000 601#4008100000000000");
	KUNIT_EXPECT_EQ(test, rig->counters[LINMOT_CAN_TX_REFUSED], 1);
}

static void old_outputs_are_dropped(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, NONE);
	struct can_rig *rig = drive->rig;

	rig->accepts = 0;
	drive->output[0][0] = 0x3f;
	can_rig_cycles(rig, 1);
	rig->accepts = -1;
	drive->output[0][0] = 0;
	can_rig_cycles(rig, 1);
	EXPECT_SENT(rig, "", WHOLE_CYCLE);
	KUNIT_EXPECT_EQ(test, rig->counters[LINMOT_CAN_TX_DROPPED], 4);

	rig->accepts = 0;
	can_rig_cycles(rig, 1);
	can_rig_lose(drive, LINMOT_LOSS_REQUEST);
	rig->accepts = -1;
	can_rig_ring(rig);
	EXPECT_SENT(rig, "", "080#");
}

static void echoes_open_the_window(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, NONE);
	struct can_rig *rig = drive->rig;

	can_rig_cycles(rig, 1);
	linmot_can_echo(&rig->master, rig->now_ns, rig->sequence);
	rig->holds = true;
	can_rig_cycles(rig, 2);
	can_rig_take(rig, "");
	can_rig_cycles(rig, 1);
	EXPECT_SENT(rig, "", "");
	linmot_can_echo(&rig->master, rig->now_ns, rig->sequence - 6);
	EXPECT_SENT(rig, "", "080# 401#00000000");
	linmot_can_echo(&rig->master, rig->now_ns, rig->sequence - 100);
	EXPECT_SENT(rig, "", "");
	linmot_can_echo(&rig->master, rig->now_ns, rig->sequence);
	EXPECT_SENT(rig, "", "301#0000000000000000 201#0000");
	KUNIT_EXPECT_EQ(test, rig->flushes, 0);
}

static void stuck_outputs_are_flushed(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, NONE);
	struct can_rig *rig = drive->rig;

	rig->holds = true;
	can_rig_cycles(rig, 3);
	KUNIT_EXPECT_EQ(test, rig->flushes, 1);
	can_rig_take(rig, "");
	can_rig_cycles(rig, 5);
	EXPECT_SENT(rig, "", "");

	/* An empty bus acknowledges nothing either, but holds only SYNCs and searches. */
	can_rig_set_link(rig, false);
	can_rig_set_link(rig, true);
	can_rig_cycles(rig, 200);
	KUNIT_EXPECT_EQ(test, rig->flushes, 1);
	KUNIT_EXPECT_GT(test, rig->counters[LINMOT_CAN_TX_STALLS], 1);
	rig->holds = false;
	can_rig_take(rig, "");
	can_rig_find_canopen(drive);
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_FOUND);
}

static void trickling_outputs_are_flushed(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, NONE);
	struct can_rig *rig = drive->rig;
	u8 left = rig->sequence;

	linmot_can_echo(&rig->master, rig->now_ns, left);
	rig->holds = true;
	for (unsigned int i = 0; i < 3; i++) {
		canopen_case_run(drive, 1);
		linmot_can_echo(&rig->master, rig->now_ns, ++left);
	}
	KUNIT_EXPECT_EQ(test, rig->flushes, 0);
	can_rig_cycles(rig, 1);
	KUNIT_EXPECT_EQ(test, rig->flushes, 1);
}

/* With one request in each cycle of 200 ms, the last of 16 probes waits 3 s for its turn. */
static void scan_of_a_slow_full_bus_asks_all(struct kunit *test)
{
	const u32 cycle_ns = 200 * NSEC_PER_MSEC;
	struct can_rig *rig = restart_with_cycle(test, cycle_ns);
	unsigned int asked = 0;

	rig->master.wire.bit_ns = cycle_ns / 400;
	can_rig_await(rig, "080");
	rig->scanning = true;
	linmot_can_scan(&rig->master);
	for (unsigned int i = 0; i < 500 && rig->scanning; i++) {
		can_rig_cycles(rig, 1);
		asked += !!*can_rig_take(rig, "6");
	}
	KUNIT_EXPECT_FALSE(test, rig->scanning);
	KUNIT_EXPECT_EQ(test, asked, 126);
}

static void bus_off(struct kunit *test)
{
	struct can_rig_drive *drive = canopen_case_running(test, 1, NONE);
	struct can_rig *rig = drive->rig;

	can_rig_give(rig, "20000004#0020000000000000 20000004#0001000000000000");
	KUNIT_EXPECT_EQ(test, drive->link, LINMOT_LINK_EXCHANGING);
	rig->holds = true;
	can_rig_give(rig, BUS_OFF);
	KUNIT_EXPECT_EQ(test, rig->state, LINMOT_BUS_OFF);
	KUNIT_EXPECT_EQ(test, rig->flushes, 1);
	EXPECT_LOST(drive, LINMOT_LOSS_BUS, 0);
	KUNIT_EXPECT_EQ(test, rig->counters[LINMOT_CAN_ERROR_FRAMES], 3);
	KUNIT_EXPECT_EQ(test, rig->counters[LINMOT_CAN_ERROR_PASSIVE], 1);
	KUNIT_EXPECT_EQ(test, rig->counters[LINMOT_CAN_RX_OVERRUNS], 1);
	KUNIT_EXPECT_EQ(test, rig->counters[LINMOT_CAN_BUS_OFF], 1);
	can_rig_give(rig, RESTARTED);
	KUNIT_EXPECT_EQ(test, rig->state, LINMOT_BUS_STARTING);
}

static void bus_off_ends_with_the_carrier(struct kunit *test)
{
	struct can_rig *rig = test->priv;

	can_rig_await(rig, "080");
	rig->no_carrier = true;
	can_rig_give(rig, BUS_OFF);
	EXPECT_LATER(rig, "", "");
	rig->no_carrier = false;
	EXPECT_LATER(rig, "", "080#");
}

static struct kunit_case cases[] = {
	KUNIT_CASE(start_must_fit),
	KUNIT_CASE(acyclic_frames_take_what_is_left),
	KUNIT_CASE(refused_frames_are_tried_again),
	KUNIT_CASE(old_outputs_are_dropped),
	KUNIT_CASE(echoes_open_the_window),
	KUNIT_CASE(stuck_outputs_are_flushed),
	KUNIT_CASE(trickling_outputs_are_flushed),
	KUNIT_CASE(scan_of_a_slow_full_bus_asks_all),
	KUNIT_CASE(bus_off),
	KUNIT_CASE(bus_off_ends_with_the_carrier),
	{},
};

static struct kunit_suite can_wire_suite = {
	.name = "linmot_can_wire",
	.init = canopen_case_init,
	.exit = can_case_exit,
	.test_cases = cases,
};
kunit_test_suite(can_wire_suite);
