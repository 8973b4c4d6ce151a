// SPDX-License-Identifier: GPL-2.0-or-later
/* A node's NMT state machine, and its supervision of the cycle. */
#include <stdlib.h>
#include <string.h>

#include "cn.h"

#define LOSS_WEIGHT    8
#define NODE_LIST_SIZE 32
#define FAST_DELAY_NS  NS_PER_MS

/* A real node of another make took 2.3 s to become ready. The reset time is the simulator's own. */
#define READY_DELAY_NS (2300 * NS_PER_MS)
#define RESET_DELAY_NS (100 * NS_PER_MS)

const char *cn_state_name(const struct cn *cn)
{
	static const char *const names[] = {
		[NMT_GS_OFF] = "off",
		[NMT_GS_RESETTING] = "resetting",
		[NMT_CS_NOT_ACTIVE] = "not-active",
		[NMT_CS_BASIC_ETHERNET] = "basic-ethernet",
		[NMT_CS_PRE_OPERATIONAL_1] = "pre-operational-1",
		[NMT_CS_PRE_OPERATIONAL_2] = "pre-operational-2",
		[NMT_CS_READY_TO_OPERATE] = "ready-to-operate",
		[NMT_CS_OPERATIONAL] = "operational",
		[NMT_CS_STOPPED] = "stopped",
	};

	return names[cn->state];
}

static bool asleep(const struct cn *cn)
{
	return cn->state == NMT_CS_NOT_ACTIVE || cn->state == NMT_CS_BASIC_ETHERNET;
}

static bool cycling(const struct cn *cn)
{
	return cn->state == NMT_CS_PRE_OPERATIONAL_2 || cn->state == NMT_CS_READY_TO_OPERATE ||
	       cn->state == NMT_CS_OPERATIONAL || cn->state == NMT_CS_STOPPED;
}

/* The manual names no error for a lost bus, so the drive only switches off. */
static void enter(struct cn *cn, enum epl_state state)
{
	struct cn_bus *segment = cn->node->bus->priv;

	if (state == cn->state)
		return;
	if (cn->state == NMT_CS_OPERATIONAL && state != NMT_GS_OFF)
		sim_drive_bus_lost(cn->node->drive, 0);
	segment->sleepers -= asleep(cn);
	cn->state = state;
	segment->sleepers += asleep(cn);
	cn->starts += state == NMT_CS_OPERATIONAL;
	cn->values[CN_NMT_STATE] = state;
	cn->becoming_ready = false;
	cn->polled = true;
	sim_timer_stop(&cn->state_timer);
	if (!cycling(cn)) {
		cn->trip_ns = 0;
		cn->soc_ns = 0;
		cn->values[CN_SOC_LOSS_COUNT] = 0;
		cn->values[CN_PREQ_LOSS_COUNT] = 0;
	}
	if (state == NMT_CS_NOT_ACTIVE && cn->values[CN_BASIC_ETHERNET_US])
		sim_timer_after(&cn->state_timer, cn->values[CN_BASIC_ETHERNET_US] * NS_PER_US);
}

static void state_timeout(struct sim_timer *timer)
{
	struct cn *cn = container_of(timer, struct cn, state_timer);

	if (cn->state == NMT_GS_RESETTING)
		enter(cn, NMT_CS_NOT_ACTIVE);
	else if (cn->state == NMT_CS_NOT_ACTIVE)
		enter(cn, NMT_CS_BASIC_ETHERNET);
	else
		enter(cn, NMT_CS_READY_TO_OPERATE);
}

void cn_init(struct cn *cn)
{
	cn->state_timer.expired = state_timeout;
}

static void activate_configuration(struct cn *cn)
{
	cn->cycle_ns = cn->values[CN_CYCLE_US] * NS_PER_US;
	cn->preq_limit = cn->values[CN_PREQ_LIMIT];
	cn->pres_limit = cn->values[CN_PRES_LIMIT];
	cn_sdo_close(cn);
	cn_signalling_reset(cn);
}

void cn_power(struct cn *cn, bool on)
{
	const uint32_t serial = sim_drive_identity(cn->node->drive)->serial;
	const uint8_t mac[] = { 0x02,
				0x53,
				(uint8_t)(serial >> 24),
				(uint8_t)(serial >> 16),
				(uint8_t)(serial >> 8),
				(uint8_t)serial };

	enter(cn, NMT_GS_OFF);
	memcpy(cn->mac, mac, sizeof(mac));
	cn_dictionary_reset(cn, true);
	activate_configuration(cn);
	if (on)
		enter(cn, NMT_CS_NOT_ACTIVE);
}

static uint64_t delay(const struct cn *cn, uint64_t delay_ns)
{
	return sim_drive_identity(cn->node->drive)->fast ? FAST_DELAY_NS : delay_ns;
}

static void reset(struct cn *cn, enum epl_command command)
{
	enter(cn, NMT_GS_RESETTING);
	cn->resets++;
	if (command != NMT_RESET_CONFIGURATION)
		cn_dictionary_reset(cn, command != NMT_RESET_COMMUNICATION);
	activate_configuration(cn);
	sim_timer_after(&cn->state_timer, delay(cn, RESET_DELAY_NS));
}

static void enable_ready(struct cn *cn)
{
	struct sim_drive *drive = cn->node->drive;

	if (cn->becoming_ready)
		return;
	if (cn->cycle_ns != cn->values[CN_CYCLE_US] * NS_PER_US ||
	    cn->preq_limit != cn->values[CN_PREQ_LIMIT] ||
	    cn->pres_limit != cn->values[CN_PRES_LIMIT]) {
		sim_drive_violation(drive, "1006h or 1F98h was written, but no reset activated it");
		return;
	}
	cn->becoming_ready = true;
	sim_timer_after(&cn->state_timer,
			cn->ready_delay_set ? cn->ready_delay_ns : delay(cn, READY_DELAY_NS));
}

/* Returns false for a command that the present state does not take. */
static bool change_state(struct cn *cn, enum epl_command command)
{
	const bool ready = cn->state == NMT_CS_READY_TO_OPERATE || cn->state == NMT_CS_OPERATIONAL;

	if (command == NMT_START_NODE && ready)
		enter(cn, NMT_CS_OPERATIONAL);
	else if (command == NMT_STOP_NODE && cycling(cn))
		enter(cn, NMT_CS_STOPPED);
	else if (command == NMT_ENTER_PRE_OPERATIONAL_2 && cycling(cn) &&
		 cn->state != NMT_CS_READY_TO_OPERATE)
		enter(cn, NMT_CS_PRE_OPERATIONAL_2);
	else if (command == NMT_ENABLE_READY_TO_OPERATE && cn->state == NMT_CS_PRE_OPERATIONAL_2)
		enable_ready(cn);
	else
		return command == NMT_ENABLE_READY_TO_OPERATE && ready;
	return true;
}

static void receive_command(struct cn *cn, const uint8_t *frame, size_t len)
{
	const unsigned int address = cn->node->address;
	unsigned int command = frame[EPL_NMT_COMMAND];

	if (command >= NMT_START_NODE + NMT_NODE_LIST && command <= NMT_SW_RESET + NMT_NODE_LIST) {
		if (len < EPL_NMT_DATA + NODE_LIST_SIZE ||
		    !(frame[EPL_NMT_DATA + address / 8] & BIT(address % 8)))
			return;
		command -= NMT_NODE_LIST;
	}
	if (command >= NMT_RESET_NODE && command <= NMT_SW_RESET)
		reset(cn, command);
	else if (!change_state(cn, command) && frame[EPL_DESTINATION] == address)
		sim_drive_violation(cn->node->drive, "NMT command %02Xh comes in state %s", command,
				    cn_state_name(cn));
}

static void cycle_error(struct cn *cn, enum epl_error code)
{
	enter(cn, NMT_CS_PRE_OPERATIONAL_1);
	cn_signal_error(cn, code);
}

/* @counters are the three of an object 1C0Bh to 1C0Dh: all losses, the count, its threshold. */
static bool count_losses(uint32_t *counters, uint32_t losses)
{
	if (!losses) {
		counters[1] -= counters[1] > 0;
		return false;
	}
	counters[0] += losses;
	counters[1] += losses * LOSS_WEIGHT;
	return counters[2] && counters[1] >= counters[2];
}

static uint32_t socs_lost_by(const struct cn *cn, uint64_t time_ns)
{
	const uint64_t patience_ns = cn->soc_ns + cn->values[CN_SOC_TOLERANCE_NS];

	if (!cn->cycle_ns || !cn->soc_ns || time_ns <= patience_ns + cn->cycle_ns)
		return 0;
	return (uint32_t)MIN((time_ns - patience_ns - 1) / cn->cycle_ns, UINT16_MAX);
}

static void expect_soc(struct cn *cn)
{
	const uint64_t threshold = cn->values[CN_SOC_LOSS_THRESHOLD];
	const uint64_t room = threshold - MIN(threshold - 1, cn->values[CN_SOC_LOSS_COUNT]);

	cn->trip_ns = 0;
	if (cn->cycle_ns && threshold)
		cn->trip_ns = cn->soc_ns + howmany(room, LOSS_WEIGHT) * cn->cycle_ns +
			      cn->values[CN_SOC_TOLERANCE_NS] + 1;
}

void cn_supervise(struct cn *cn)
{
	if (!cn->trip_ns || sim_now() < cn->trip_ns)
		return;
	count_losses(&cn->values[CN_SOC_LOSSES], socs_lost_by(cn, cn->trip_ns));
	cycle_error(cn, EPL_ERROR_LOSS_OF_SOC);
}

static void receive_soc(struct cn *cn)
{
	const struct cn_bus *segment = cn->node->bus->priv;
	const bool polling = cn->state == NMT_CS_READY_TO_OPERATE ||
			     cn->state == NMT_CS_OPERATIONAL;

	if (cn->soc_ns && cn->soc_number == segment->soc_number)
		return;
	if (cn->state == NMT_CS_PRE_OPERATIONAL_1) {
		enter(cn, NMT_CS_PRE_OPERATIONAL_2);
	} else if (count_losses(&cn->values[CN_SOC_LOSSES], socs_lost_by(cn, segment->soc_ns))) {
		cycle_error(cn, EPL_ERROR_LOSS_OF_SOC);
		return;
	} else if (polling && count_losses(&cn->values[CN_PREQ_LOSSES], !cn->polled)) {
		cycle_error(cn, EPL_ERROR_LOSS_OF_PREQ);
		return;
	}
	cn->soc_ns = segment->soc_ns;
	cn->soc_number = segment->soc_number;
	cn->polled = false;
	expect_soc(cn);
}

static void receive_asnd(struct cn *cn, const uint8_t *frame, size_t len)
{
	if (len > CN_FRAME_MAX)
		sim_drive_violation(cn->node->drive, "an ASnd of %zu bytes exceeds the MTU of %d",
				    len - EPL_ETHERNET_HEADER, CN_MTU);
	else if (frame[EPL_ASND_SERVICE] == EPL_NMT_COMMAND_SERVICE)
		receive_command(cn, frame, len);
	else if (frame[EPL_ASND_SERVICE] == EPL_SDO && !asleep(cn) &&
		 frame[EPL_DESTINATION] == cn->node->address)
		cn_sdo_receive(cn, frame, len);
}

void cn_receive(struct cn *cn, const uint8_t *frame, size_t len)
{
	const enum epl_type type = len >= EPL_SOA_END ? frame[EPL_TYPE] : 0;

	if (!type || cn->state == NMT_GS_RESETTING)
		return;
	if (type == EPL_ASND) {
		receive_asnd(cn, frame, len);
	} else if (asleep(cn)) {
		if (type != EPL_PREQ || cn->state == NMT_CS_BASIC_ETHERNET)
			enter(cn, NMT_CS_PRE_OPERATIONAL_1);
	} else if (type == EPL_SOC) {
		if (len >= EPL_SOC_END)
			receive_soc(cn);
	} else if (type == EPL_PREQ) {
		if (cycling(cn) && cn->state != NMT_CS_STOPPED &&
		    !memcmp(frame, cn->mac, sizeof(cn->mac)))
			cn_poll(cn, frame, len);
	} else if (type == EPL_SOA && frame[EPL_SOA_TARGET] == cn->node->address) {
		cn_invited(cn, frame);
	}
}
