// SPDX-License-Identifier: GPL-2.0-or-later
/* The mapping, and the exchange of a PReq for a PRes (powerlink.txt 4). */
#include <string.h>

#include "cn.h"

#define NATIVE_OUTPUTS (GROUP_CONTROL | GROUP_HEADER | GROUP_DWORDS | GROUP_WORDS)
#define MAIN_VERSION   0xf0
#define GENERIC_ERROR  0x01
#define MONITOR_STEP   1000

struct entry {
	uint16_t index;
	uint8_t sub;
	unsigned int offset_bits;
	unsigned int length_bits;
};

static struct entry split_entry(uint64_t entry)
{
	return (struct entry){ (uint16_t)entry, (uint8_t)(entry >> 16), (uint16_t)(entry >> 32),
			       (uint16_t)(entry >> 48) };
}

static enum epl_abort check_entry(struct cn *cn, enum cn_pdo pdo, uint64_t raw,
				  const struct cn_object **object)
{
	const unsigned int access = CN_MAPPABLE | (pdo == CN_RX ? CN_WRITE : CN_READ);
	const struct entry entry = split_entry(raw);
	enum epl_abort abort = cn_object_find(cn, entry.index, entry.sub, object);

	if (abort)
		return abort;
	if (((*object)->access & access) != access || entry.length_bits != (*object)->size * 8U ||
	    entry.offset_bits % 8 || (uint8_t)(raw >> 24))
		return ABORT_NOT_MAPPABLE;
	if (entry.offset_bits + entry.length_bits > CN_PAYLOAD_MAX * 8)
		return ABORT_PDO_TOO_LONG;
	return ABORT_NONE;
}

enum epl_abort cn_mapping_set(struct cn *cn, enum cn_pdo pdo, uint8_t sub, uint64_t entry)
{
	const struct cn_object *object;
	enum epl_abort abort;

	if (cn->mappings[pdo].count)
		return ABORT_WRONG_STATE;
	abort = entry ? check_entry(cn, pdo, entry, &object) : ABORT_NONE;
	if (!abort)
		cn->mappings[pdo].entries[sub - 1] = entry;
	return abort;
}

static unsigned int mapped_run(const struct cn_mapping *mapping, const uint32_t *value,
			       unsigned int max)
{
	for (unsigned int run = 0; run < max; run++) {
		bool mapped = false;

		for (unsigned int i = 0; i < mapping->count; i++)
			mapped |= mapping->fields[i].value == value + run;
		if (!mapped)
			return run;
	}
	return max;
}

static enum epl_abort compile(struct cn *cn, enum cn_pdo pdo, struct cn_mapping *mapping)
{
	uint64_t used = 0;

	for (unsigned int i = 0; i < mapping->count; i++) {
		const struct entry entry = split_entry(mapping->entries[i]);
		const unsigned int offset = entry.offset_bits / 8;
		const struct cn_object *object;
		uint64_t bytes;

		if (check_entry(cn, pdo, mapping->entries[i], &object))
			return ABORT_NOT_MAPPABLE;
		bytes = (uint64_t)(BIT(object->size) - 1) << offset;
		if (used & bytes)
			return ABORT_NOT_MAPPABLE;
		used |= bytes;
		mapping->fields[i].value = cn_object_value(cn, object, entry.sub);
		mapping->fields[i].offset = (uint8_t)offset;
		mapping->fields[i].size = object->size;
		mapping->size = MAX(mapping->size, offset + object->size);
		mapping->groups |= object->group;
		if (object->group == GROUP_CHANNEL)
			mapping->channels |= BIT(entry.sub - 1);
	}
	mapping->command_bytes =
		mapped_run(mapping, &cn->values[CN_COMMAND_DWORD], CN_COMMAND_DWORDS) * 4 +
		mapped_run(mapping, &cn->values[CN_COMMAND_WORD], CN_COMMAND_WORDS) * 2;
	return ABORT_NONE;
}

enum epl_abort cn_mapping_enable(struct cn *cn, enum cn_pdo pdo, uint8_t count)
{
	struct cn_mapping mapping = { .count = count };
	enum epl_abort abort;

	if (count > CN_MAP_ENTRIES)
		return ABORT_TOO_HIGH;
	memcpy(mapping.entries, cn->mappings[pdo].entries, sizeof(mapping.entries));
	abort = compile(cn, pdo, &mapping);
	if (abort)
		return abort;
	if (mapping.size > cn->values[pdo == CN_RX ? CN_PREQ_LIMIT : CN_PRES_LIMIT])
		return ABORT_PDO_TOO_LONG;
	if (((mapping.groups & GROUP_DWORDS) && (mapping.groups & GROUP_WORDS)) ||
	    ((mapping.groups & GROUP_DS402) && (mapping.groups & NATIVE_OUTPUTS))) {
		sim_drive_violation(cn->node->drive, "the mapping has objects that exclude others");
		return ABORT_NOT_MAPPABLE;
	}
	cn->mappings[pdo] = mapping;
	return ABORT_NONE;
}

static void refresh_status(struct cn *cn)
{
	struct sim_status status;

	sim_drive_status(cn->node->drive, &status);
	cn->values[CN_STATE_VAR] = status.state_var;
	cn->values[CN_STATUS_WORD] = status.status_word;
	cn->values[CN_WARN_WORD] = status.warn_word;
	cn->values[CN_ACTUAL_POSITION] = (uint32_t)status.actual_position;
	cn->values[CN_DEMAND_POSITION] = (uint32_t)status.demand_position;
	cn->values[CN_DEMAND_CURRENT] = (uint32_t)status.demand_current;
	cn->values[CN_ERROR_REGISTER] = status.error_code ? GENERIC_ERROR : 0;
	if (status.error_code && status.error_code != cn->drive_error)
		cn_signal_error(cn, status.error_code);
	cn->drive_error = (uint8_t)status.error_code;
}

/* The real handshake is in a manual that is not public; this pattern only shows words moving. */
static void refresh_monitor(struct cn *cn)
{
	const uint32_t control = cn->values[CN_MONITOR_CONTROL];

	cn->values[CN_MONITOR_STATUS] = control;
	for (uint32_t i = 0; i < CN_MONITOR_POINTS; i++) {
		cn->values[CN_MONITOR_X + i] = (i + 1) * MONITOR_STEP;
		cn->values[CN_MONITOR_Y + i] = control + i + 1;
	}
}

void cn_refresh(struct cn *cn, unsigned int groups, unsigned int channels)
{
	struct sim_drive *drive = cn->node->drive;
	struct sim_config_words words;

	if (groups & GROUP_STATUS)
		refresh_status(cn);
	for (unsigned int i = 0; channels >> i; i++)
		if (channels & BIT(i))
			sim_param_read(drive, (uint16_t)cn->values[CN_CHANNEL_UPID + i], SIM_RAM,
				       &cn->values[CN_CHANNEL + i]);
	if (groups & GROUP_CONFIG) {
		sim_config_get(drive, &words);
		cn->values[CN_CONFIG_STATUS] = words.control;
		cn->values[CN_CONFIG_INDEX_IN] = words.index;
		cn->values[CN_CONFIG_VALUE_IN] = words.value;
	}
	if (groups & GROUP_MONITOR)
		refresh_monitor(cn);
	if (groups & GROUP_DS402)
		sim_ds402_refresh(drive);
}

static void apply_command(struct cn *cn)
{
	const struct cn_mapping *mapping = &cn->mappings[CN_RX];
	uint8_t params[CN_COMMAND_DWORDS * sizeof(uint32_t)];

	if (mapping->groups & GROUP_WORDS)
		for (size_t i = 0; i < mapping->command_bytes / 2; i++)
			sim_put_le16(params + 2 * i, (uint16_t)cn->values[CN_COMMAND_WORD + i]);
	else
		for (size_t i = 0; i < mapping->command_bytes / 4; i++)
			sim_put_le32(params + 4 * i, cn->values[CN_COMMAND_DWORD + i]);
	sim_drive_command(cn->node->drive, (uint16_t)cn->values[CN_COMMAND_HEADER], params,
			  mapping->command_bytes);
}

void cn_apply(struct cn *cn, unsigned int groups, unsigned int channels)
{
	struct sim_drive *drive = cn->node->drive;

	for (unsigned int i = 0; channels >> i; i++)
		if ((channels & BIT(i)) && cn->values[CN_CHANNEL_UPID + i])
			sim_param_write_live(drive, (uint16_t)cn->values[CN_CHANNEL_UPID + i],
					     cn->values[CN_CHANNEL + i]);
	if (groups & GROUP_CONTROL)
		sim_drive_control_word(drive, (uint16_t)cn->values[CN_CONTROL_WORD]);
	if (groups & GROUP_HEADER)
		apply_command(cn);
	if (groups & GROUP_DS402)
		sim_ds402_apply(drive);
	if (groups & GROUP_CONFIG)
		sim_config_put(drive, &(struct sim_config_words){
					      .control = (uint16_t)cn->values[CN_CONFIG_CONTROL],
					      .index = (uint16_t)cn->values[CN_CONFIG_INDEX_OUT],
					      .value = cn->values[CN_CONFIG_VALUE_OUT],
				      });
}

static void send_pres(struct cn *cn)
{
	const struct cn_mapping *mapping = &cn->mappings[CN_TX];
	uint8_t frame[EPL_PDO_PAYLOAD + CN_PAYLOAD_MAX] = { 0 };

	cn_refresh(cn, mapping->groups | GROUP_STATUS, mapping->channels);
	cn_frame_begin(cn, frame, EPL_PRES, EPL_NODE_BROADCAST);
	frame[EPL_STATE] = cn->state;
	frame[EPL_FLAGS] = (cn_error_flags(cn) & EPL_FLAG_EN) |
			   (cn->state == NMT_CS_OPERATIONAL ? EPL_FLAG_RD : 0);
	frame[EPL_REQUESTS] = cn_request_flags(cn);
	frame[EPL_PDO_VERSION] = (uint8_t)cn->values[CN_TX_VERSION];
	sim_put_le16(frame + EPL_PDO_SIZE, (uint16_t)mapping->size);
	for (unsigned int i = 0; i < mapping->count; i++)
		sim_put_le(frame + EPL_PDO_PAYLOAD + mapping->fields[i].offset,
			   *mapping->fields[i].value, mapping->fields[i].size);
	cn_send(cn, SIM_CYCLIC, frame, EPL_PDO_PAYLOAD + mapping->size);
}

static bool payload_fits(struct cn *cn, const uint8_t *preq)
{
	const unsigned int size = sim_get_le16(preq + EPL_PDO_SIZE);
	struct sim_drive *drive = cn->node->drive;

	if ((preq[EPL_PDO_VERSION] ^ cn->values[CN_RX_VERSION]) & MAIN_VERSION) {
		sim_drive_violation(drive, "a PReq has PDO version %02Xh", preq[EPL_PDO_VERSION]);
		cn_signal_error(cn, EPL_ERROR_MAPPING_VERSION);
	} else if (size < cn->mappings[CN_RX].size) {
		sim_drive_violation(drive, "a PReq has %u bytes, but %u are mapped", size,
				    cn->mappings[CN_RX].size);
		cn_signal_error(cn, EPL_ERROR_SHORT_PDO);
	} else if (size > cn->preq_limit) {
		sim_drive_violation(drive, "a PReq has %u bytes, but 1F98h/4 allows %u", size,
				    cn->preq_limit);
	} else {
		return true;
	}
	return false;
}

static void take_outputs(struct cn *cn, const uint8_t *payload)
{
	const struct cn_mapping *mapping = &cn->mappings[CN_RX];

	for (unsigned int i = 0; i < mapping->count; i++)
		*mapping->fields[i].value = sim_get_le(payload + mapping->fields[i].offset,
						       mapping->fields[i].size);
	cn_apply(cn, mapping->groups, mapping->channels);
}

/* A node answers within 1 us (powerlink.txt 1), so a PRes never knows of its own PReq. */
void cn_poll(struct cn *cn, const uint8_t *preq, size_t len)
{
	const struct cn_bus *segment = cn->node->bus->priv;
	struct sim_drive *drive = cn->node->drive;

	if (len < EPL_PDO_PAYLOAD || len - EPL_PDO_PAYLOAD < sim_get_le16(preq + EPL_PDO_SIZE))
		return;
	cn->polled = true;
	sim_drive_sync_begin(drive, segment->soc_number, segment->soc_ns, cn->cycle_ns);
	send_pres(cn);
	cn->error_acknowledged = preq[EPL_FLAGS] & EPL_FLAG_EA;
	if (cn->state == NMT_CS_OPERATIONAL && (preq[EPL_FLAGS] & EPL_FLAG_RD) &&
	    payload_fits(cn, preq))
		take_outputs(cn, preq + EPL_PDO_PAYLOAD);
	sim_drive_sync_end(drive);
}
