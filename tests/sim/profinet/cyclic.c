// SPDX-License-Identifier: GPL-2.0-or-later
/* The real-time frames, and the watchdog on the controller's. */
#include <string.h>

#include "profinet.h"

#define STATUS_PRIMARY	  0x01
#define STATUS_VALID	  0x04
#define STATUS_RUN	  0x10
#define STATUS_NO_PROBLEM 0x20
#define IOXS_GOOD	  0x80
#define TRAILER_BYTES	  4U
#define FARTHEST_AHEAD	  61440
#define DEFAULT_PHASE_NS  (500 * NS_PER_US)

static uint64_t period_ns(const struct pn_node *pn, enum pn_direction direction)
{
	return (uint64_t)pn->ar.iocrs[direction].ticks * PN_TICK_NS;
}

static uint64_t phase_ns(const struct pn_node *pn)
{
	const struct pn_bus *bus = pn->node->bus->priv;

	return bus->phase_given ? bus->phase_ns : DEFAULT_PHASE_NS;
}

/* All devices keep one time, which costs one wake-up a cycle for the whole bus. */
static uint64_t current_cycle(const struct pn_node *pn)
{
	return (sim_now() - phase_ns(pn)) / period_ns(pn, PN_INPUT);
}

static void schedule_send(struct pn_node *pn)
{
	sim_timer_at(&pn->send_timer,
		     (current_cycle(pn) + 1) * period_ns(pn, PN_INPUT) + phase_ns(pn));
}

static void produce(struct pn_node *pn, const struct sim_status *status, uint8_t *data)
{
	const struct pn_submodule *submodule;

	pn_for_each_submodule(submodule, &pn->ar) {
		int at = submodule->data_offsets[PN_INPUT];

		if (submodule->match != PN_MATCHES || pn->state < PN_READY)
			continue;
		if (submodule->has[PN_OUTPUT])
			data[submodule->iocs_offsets[PN_INPUT]] = IOXS_GOOD;
		if (!submodule->has[PN_INPUT])
			continue;
		if (submodule->module)
			submodule->module->produce(pn, submodule->module, status, data + at);
		data[at + submodule->sizes[PN_INPUT]] = IOXS_GOOD;
	}
}

static void send_due(struct sim_timer *timer)
{
	struct pn_node *pn = container_of(timer, struct pn_node, send_timer);
	const struct pn_iocr *iocr = &pn->ar.iocrs[PN_INPUT];
	uint8_t bytes[ETH_FRAME_LEN];
	struct pn_writer frame = PN_WRITER(bytes);
	struct sim_status status;

	sim_drive_status(pn->drive, &status);
	pn_frame_begin(pn, &frame, pn->ar.controller_mac, iocr->tag, ETH_P_PROFINET);
	pn_put16(&frame, iocr->frame_id);
	pn_put_zeros(&frame, iocr->length);
	produce(pn, &status, bytes + frame.len - iocr->length);
	pn_put16(&frame, (uint16_t)(current_cycle(pn) * iocr->ticks));
	pn_put8(&frame, STATUS_PRIMARY | STATUS_VALID | STATUS_RUN |
				(status.error_code ? 0 : STATUS_NO_PROBLEM));
	pn_put8(&frame, 0);
	schedule_send(pn);
	sim_node_send(pn->node, SIM_CYCLIC, bytes, frame.len);
	if (pn->state == PN_DATA)
		pn_alarms_poll(pn, &status);
}

static void hold_expired(struct sim_timer *timer)
{
	pn_ar_abort(container_of(timer, struct pn_node, hold_timer), PN_ABORT_WATCHDOG,
		    "no valid output frame within the data hold time");
}

static void consume(struct pn_node *pn, const uint8_t *data, bool running)
{
	const struct pn_submodule *submodule;

	pn->outputs_valid = running;
	sim_drive_cycle(pn->drive, period_ns(pn, PN_OUTPUT));
	for (const struct pn_module *module = pn_modules; module < pn_modules + PN_MODULES;
	     module++) {
		if (!module->consume)
			continue;
		pn_for_each_submodule(submodule, &pn->ar) {
			int at = submodule->data_offsets[PN_OUTPUT];
			bool good;

			if (submodule->module != module)
				continue;
			good = running && (data[at + submodule->sizes[PN_OUTPUT]] & IOXS_GOOD);
			pn->outputs_valid &= good;
			module->consume(pn, good ? data + at : NULL);
		}
	}
}

static void drop(struct pn_node *pn, enum sim_blame blame, const char *cause)
{
	pn->outputs_dropped++;
	pn_refuse(pn, blame, "output frame dropped: %s", cause);
}

void pn_cyclic_receive(struct pn_node *pn, const uint8_t *source, uint16_t frame_id,
		       struct pn_reader *pdu)
{
	const struct pn_iocr *iocr = &pn->ar.iocrs[PN_OUTPUT];
	uint16_t counter, ahead;
	const uint8_t *data;
	uint8_t status;

	if (pn->state == PN_IDLE)
		return;
	if (memcmp(source, pn->ar.controller_mac, ETH_ALEN) != 0)
		return drop(pn, SIM_BLAMELESS, "not from the MAC address in the AR block");
	if (frame_id != iocr->frame_id)
		return drop(pn, SIM_BLAMELESS, "not the frame ID of the Connect response");
	if (pdu->left != iocr->length + TRAILER_BYTES)
		return drop(pn, SIM_VIOLATION, "not the length of the output IOCR");

	data = pn_get_part(pdu, iocr->length).at;
	counter = pn_get16(pdu);
	status = pn_get8(pdu);
	ahead = counter - pn->output_counter;
	if (pn_get8(pdu))
		return drop(pn, SIM_VIOLATION, "the transfer status is not 0");
	if (!(status & STATUS_VALID))
		return drop(pn, SIM_BLAMELESS, "the data status says invalid");
	if (pn->outputs_seen && (!ahead || ahead > FARTHEST_AHEAD))
		return drop(pn, SIM_BLAMELESS, "the cycle counter is not ahead");
	if (pn->outputs_seen && ahead % iocr->ticks)
		pn_refuse(pn, SIM_VIOLATION, "the cycle counter moved by %u, but a cycle is %u",
			  ahead, iocr->ticks);

	pn->output_counter = counter;
	pn->outputs_seen = true;
	sim_timer_after(&pn->hold_timer, iocr->hold_factor * period_ns(pn, PN_OUTPUT));
	if (pn->state == PN_DATA)
		consume(pn, data, (status & STATUS_PRIMARY) && (status & STATUS_RUN));
	else
		pn_ar_outputs_began(pn);
}

/* A real device began to send soon after its Connect response, before the parameter end. */
void pn_cyclic_start(struct pn_node *pn)
{
	schedule_send(pn);
}

void pn_cyclic_stop(struct pn_node *pn)
{
	pn->outputs_seen = false;
	pn->outputs_valid = false;
	sim_timer_stop(&pn->send_timer);
	sim_timer_stop(&pn->hold_timer);
}

void pn_cyclic_init(struct pn_node *pn)
{
	pn->send_timer.expired = send_due;
	pn->hold_timer.expired = hold_expired;
}
