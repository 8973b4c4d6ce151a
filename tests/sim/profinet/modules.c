// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The modules of chapter 6, in the byte and word orders of chapter 4. The drive plugs whichever the
 * controller expects, each one once.
 */
#include "profinet.h"

#define DEVICE_MODULE	    PN_IDENT(0)
#define SUBMODULE	    PN_IDENT(0x0101)
#define INTERFACE_SUBMODULE PN_IDENT(0x8000)
#define PORT_SUBMODULE	    PN_IDENT(0x8001)

enum module_ident {
	CONTROL_STATUS = 1,
	COMMAND,
	ACTUAL_POSITION,
	DEMAND_POSITION,
	CURRENT,
	STATE_VAR,
	WARN_WORD,
	ERROR_CODE,
	MONITOR_1,
	CONFIG = MONITOR_1 + PN_MONITORS,
};

/* 11.1: ten words. */
#define COMMAND_PARAMETER_WORDS 9
#define DIFFERENCE_BLOCK	0x8104

static uint16_t get_word(const struct pn_node *pn, const uint8_t *data, size_t number)
{
	uint16_t word = sim_get_le16(data + 2 * number);

	return pn->settings.bytes_reversed ? __builtin_bswap16(word) : word;
}

static void put_word(const struct pn_node *pn, uint8_t *data, size_t number, uint32_t value)
{
	uint16_t word = (uint16_t)value;

	sim_put_le16(data + 2 * number,
		     pn->settings.bytes_reversed ? __builtin_bswap16(word) : word);
}

static uint32_t input_value(struct pn_node *pn, unsigned int ident, const struct sim_status *status)
{
	uint32_t value = 0;

	switch (ident) {
	case CONTROL_STATUS:
		return status->status_word;
	case ACTUAL_POSITION:
		return (uint32_t)status->actual_position;
	case DEMAND_POSITION:
		return (uint32_t)status->demand_position;
	case CURRENT:
		return (uint32_t)status->demand_current;
	case STATE_VAR:
		return status->state_var;
	case WARN_WORD:
		return status->warn_word;
	case ERROR_CODE:
		return status->error_code;
	default:
		if (pn->settings.monitors[ident - MONITOR_1])
			sim_param_read(pn->drive, pn->settings.monitors[ident - MONITOR_1], SIM_RAM,
				       &value);
		return value;
	}
}

static void produce_value(struct pn_node *pn, const struct pn_module *module,
			  const struct sim_status *status, uint8_t *data)
{
	uint32_t value = input_value(pn, module->ident - PN_IDENT(0), status);

	if (module->sizes[PN_INPUT] == 2) {
		put_word(pn, data, 0, value);
		return;
	}
	put_word(pn, data, pn->settings.words_reversed, value);
	put_word(pn, data, !pn->settings.words_reversed, value >> 16);
}

/* Flipped in a reply's count, it makes that the reply to another request. */
#define WRONG_COUNT 0x0008

/* 11.4: the low word comes first even for an S7, so the word order does not apply. */
static void produce_config(struct pn_node *pn, const struct pn_module *module,
			   const struct sim_status *status, uint8_t *data)
{
	struct sim_config_words reply;

	sim_config_get(pn->drive, &reply);
	put_word(pn, data, 0, reply.control ^ (pn->config_spoilt ? WRONG_COUNT : 0));
	put_word(pn, data, 1, reply.index);
	put_word(pn, data, 2, reply.value);
	put_word(pn, data, 3, reply.value >> 16);
}

static void consume_config(struct pn_node *pn, const uint8_t *data)
{
	if (!data)
		return;
	if (get_word(pn, data, 0) != pn->config_control) {
		pn->config_control = get_word(pn, data, 0);
		pn->config_spoilt = sim_node_answers_wrongly(pn->node);
	}
	sim_config_put(pn->drive, &(struct sim_config_words){
					  .control = pn->config_control,
					  .index = get_word(pn, data, 1),
					  .value = get_word(pn, data, 2) |
						   (uint32_t)get_word(pn, data, 3) << 16,
				  });
}

static void consume_control(struct pn_node *pn, const uint8_t *data)
{
	sim_drive_control_word(pn->drive, data ? get_word(pn, data, 0) : 0);
}

static void consume_command(struct pn_node *pn, const uint8_t *data)
{
	uint8_t params[2 * COMMAND_PARAMETER_WORDS];

	if (!data)
		return;
	for (size_t i = 0; i < COMMAND_PARAMETER_WORDS; i++) {
		/* The ninth word has none to change places with. */
		bool swap = pn->settings.parameters_reversed && (i ^ 1) < COMMAND_PARAMETER_WORDS;

		sim_put_le16(params + 2 * i, get_word(pn, data, 1 + (swap ? i ^ 1 : i)));
	}
	sim_drive_command(pn->drive, get_word(pn, data, 0), params, sizeof(params));
}

/* The current has 32 bits as in chapter 6; the one word in 11.4 is from a PROFIBUS drive. */
const struct pn_module pn_modules[PN_MODULES] = {
	{ "Control/Status", PN_IDENT(CONTROL_STATUS), { 2, 2 }, produce_value, consume_control },
	{ "MC Cmd Interface", PN_IDENT(COMMAND), { 0, 20 }, NULL, consume_command },
	{ "Get Actual Position", PN_IDENT(ACTUAL_POSITION), { 4, 0 }, produce_value },
	{ "Get Demand Position", PN_IDENT(DEMAND_POSITION), { 4, 0 }, produce_value },
	{ "Get Current", PN_IDENT(CURRENT), { 4, 0 }, produce_value },
	{ "Get StateVar", PN_IDENT(STATE_VAR), { 2, 0 }, produce_value },
	{ "Get WarnWord", PN_IDENT(WARN_WORD), { 2, 0 }, produce_value },
	{ "Get ErrorCode", PN_IDENT(ERROR_CODE), { 2, 0 }, produce_value },
	{ "Monitoring Channel 1", PN_IDENT(MONITOR_1), { 4, 0 }, produce_value },
	{ "Monitoring Channel 2", PN_IDENT(MONITOR_1 + 1), { 4, 0 }, produce_value },
	{ "Monitoring Channel 3", PN_IDENT(MONITOR_1 + 2), { 4, 0 }, produce_value },
	{ "Monitoring Channel 4", PN_IDENT(MONITOR_1 + 3), { 4, 0 }, produce_value },
	{ "Real Time Config", PN_IDENT(CONFIG), { 8, 8 }, produce_config, consume_config },
};

uint32_t pn_submodule_ident(uint16_t slot, uint16_t subslot)
{
	if (subslot == 1)
		return SUBMODULE;
	if (slot)
		return 0;
	if (subslot == 0x8000)
		return INTERFACE_SUBMODULE;
	return subslot == 0x8001 || subslot == 0x8002 ? PORT_SUBMODULE : 0;
}

static enum pn_match match(const struct pn_node *pn, const struct pn_ar *ar,
			   const struct pn_submodule *expected)
{
	uint32_t ident = pn_submodule_ident(expected->slot, expected->subslot);

	if (!expected->slot && expected->module_ident != DEVICE_MODULE)
		return PN_WRONG_MODULE;
	if (expected->slot && (expected->module_ident - pn_modules[0].ident >= PN_MODULES ||
			       expected->slot == pn->settings.missing_slot))
		return PN_NO_MODULE;
	for (const struct pn_submodule *other = ar->submodules; other < expected; other++) {
		if (other->module && other->module_ident == expected->module_ident &&
		    other->slot != expected->slot)
			return PN_NO_MODULE;
	}
	if (!ident)
		return PN_NO_SUBMODULE;
	return ident == expected->ident ? PN_MATCHES : PN_WRONG_SUBMODULE;
}

void pn_modules_match(const struct pn_node *pn, struct pn_ar *ar)
{
	struct pn_submodule *submodule;

	pn_for_each_submodule(submodule, ar) {
		submodule->match = match(pn, ar, submodule);
		if (submodule->slot && submodule->match == PN_MATCHES)
			submodule->module =
				&pn_modules[submodule->module_ident - pn_modules[0].ident];
	}
}

static bool put_slot_difference(const struct pn_ar *ar, uint16_t slot, struct pn_writer *out)
{
	static const struct {
		uint16_t module;
		uint16_t submodule;
	} states[] = {
		[PN_NO_MODULE] = { 0 },
		[PN_WRONG_MODULE] = { 1, 0x8000 | 2 << 11 },
		[PN_NO_SUBMODULE] = { 2, 0x8000 | 3 << 11 },
		[PN_WRONG_SUBMODULE] = { 2, 0x8000 | 2 << 11 },
	};
	const struct pn_submodule *submodule;
	size_t count_at = 0, count = 0;

	pn_for_each_submodule(submodule, ar) {
		uint32_t plugged = slot ? submodule->module_ident : DEVICE_MODULE;
		bool empty = submodule->match == PN_NO_MODULE;

		if (submodule->slot != slot || submodule->match == PN_MATCHES)
			continue;
		if (!count) {
			pn_put16(out, slot);
			pn_put32(out, empty ? 0 : plugged);
			pn_put16(out, states[submodule->match].module);
			count_at = out->len;
			pn_put16(out, 0);
		}
		if (empty)
			return true;
		pn_put16(out, submodule->subslot);
		pn_put32(out, pn_submodule_ident(slot, submodule->subslot));
		pn_put16(out, states[submodule->match].submodule);
		pn_patch16(out, count_at, ++count);
	}
	return count;
}

void pn_modules_put_differences(const struct pn_ar *ar, struct pn_writer *out)
{
	const struct pn_submodule *submodule;
	size_t block, count_at, count = 0;
	bool differs = false;

	pn_for_each_submodule(submodule, ar)
		differs |= submodule->match != PN_MATCHES;
	if (!differs)
		return;

	block = pn_begin_block(out, DIFFERENCE_BLOCK, 0);
	pn_put16(out, 1);
	pn_put32(out, 0);
	count_at = out->len;
	pn_put16(out, 0);
	for (uint16_t slot = 0; slot <= PN_LAST_SLOT; slot++)
		count += put_slot_difference(ar, slot, out);
	pn_patch16(out, count_at, count);
	pn_end_block(out, block);
}
