// SPDX-License-Identifier: GPL-2.0-or-later
/* The command table service (configuration.txt 6.1). */
#include <stdlib.h>
#include <string.h>

#include "internal.h"

#define ENTRY_VERSION	  0xa701
#define ENTRIES_PER_GROUP 32

uint8_t *sim_table_find(const struct sim_drive *drive, uint16_t id)
{
	return id <= SIM_TABLE_IDS ? drive->table.ram[id] : NULL;
}

static void replace(uint8_t **entry, const uint8_t *bytes)
{
	free(*entry);
	*entry = bytes ? memcpy(sim_alloc(SIM_ENTRY_SIZE), bytes, SIM_ENTRY_SIZE) : NULL;
}

void sim_table_copy(uint8_t **to, uint8_t *const *from)
{
	for (unsigned int id = 1; id <= SIM_TABLE_IDS; id++)
		replace(&to[id], from ? from[id] : NULL);
}

uint32_t sim_table_hash(uint32_t hash, uint8_t *const *entries, unsigned int *count)
{
	*count = 0;
	for (unsigned int id = 1; id <= SIM_TABLE_IDS; id++) {
		if (!entries[id])
			continue;
		hash = sim_hash(sim_hash(hash, &id, sizeof(id)), entries[id], SIM_ENTRY_SIZE);
		++*count;
	}
	return hash;
}

static bool valid_id(uint16_t id)
{
	return id >= 1 && id <= SIM_TABLE_IDS;
}

static bool locked(struct sim_drive *drive)
{
	sim_advance(drive);
	return drive->options.table_locked && drive->mc.state == STATE_ENABLED;
}

enum sim_result sim_table_add(struct sim_drive *drive, uint16_t id, uint16_t entry_size)
{
	drive->table.transfer.id = 0;
	if (!valid_id(id))
		return SIM_RANGE_ERROR;
	if (entry_size != SIM_ENTRY_SIZE || locked(drive) ||
	    (drive->options.no_overwrite && sim_table_find(drive, id)))
		return SIM_SIZE_ERROR;
	drive->table.transfer = (struct sim_transfer){ .id = id, .writing = true };
	return SIM_OK;
}

enum sim_result sim_table_open(struct sim_drive *drive, uint16_t id, uint16_t *entry_size)
{
	const bool refused = locked(drive);
	const bool present = !refused && sim_table_find(drive, id);

	*entry_size = present ? SIM_ENTRY_SIZE : 0;
	drive->table.transfer = (struct sim_transfer){ .id = present ? id : 0 };
	if (refused)
		return SIM_SIZE_ERROR;
	return present ? SIM_OK : SIM_PRESENCE_ERROR;
}

static enum sim_result next_piece(struct sim_drive *drive, uint16_t id, bool writing,
				  unsigned int size, unsigned int *offset)
{
	struct sim_transfer *transfer = &drive->table.transfer;

	*offset = transfer->offset[0];
	if (!id || transfer->id != id || transfer->writing != writing ||
	    *offset + size > SIM_ENTRY_SIZE) {
		sim_drive_violation(drive, "table entry %u is not open for %s", id,
				    writing ? "writing" : "reading");
		return SIM_ODD_ADDRESS;
	}
	transfer->offset[0] = (uint16_t)(*offset + size);
	return transfer->offset[0] < SIM_ENTRY_SIZE ? SIM_MORE : SIM_OK;
}

/* An entry takes effect with its last byte (powerlink.txt 5.2.5). */
enum sim_result sim_table_write(struct sim_drive *drive, uint16_t id, uint32_t piece,
				unsigned int size)
{
	uint8_t *incoming = drive->table.incoming;
	enum sim_result result;
	unsigned int offset;

	result = next_piece(drive, id, true, size, &offset);
	if (sim_result_failed(result))
		return result;
	if (offset)
		piece = sim_service_value(drive, piece);
	sim_put_le(incoming + offset, piece, size);
	if (result == SIM_MORE)
		return result;

	if (sim_get_le16(incoming) != ENTRY_VERSION)
		sim_drive_violation(drive, "table entry %u does not begin with A701h", id);
	sim_advance(drive);
	replace(&drive->table.ram[id], incoming);
	sim_store_changed(drive, SIM_TABLE);
	return SIM_OK;
}

enum sim_result sim_table_read(struct sim_drive *drive, uint16_t id, uint32_t *piece,
			       unsigned int size)
{
	const uint8_t *entry = sim_table_find(drive, id);
	enum sim_result result;
	unsigned int offset;

	*piece = 0;
	if (!entry)
		return SIM_PRESENCE_ERROR;
	result = next_piece(drive, id, false, size, &offset);
	if (!sim_result_failed(result))
		*piece = sim_get_le(entry + offset, size);
	return result;
}

enum sim_result sim_table_delete(struct sim_drive *drive, uint16_t id)
{
	if (!valid_id(id))
		return SIM_RANGE_ERROR;
	if (locked(drive))
		return SIM_SIZE_ERROR;
	replace(&drive->table.ram[id], NULL);
	sim_store_changed(drive, SIM_TABLE);
	return SIM_OK;
}

void sim_table_delete_all(struct sim_drive *drive)
{
	sim_advance(drive);
	sim_table_copy(drive->table.ram, NULL);
	sim_store_changed(drive, SIM_TABLE);
}

uint32_t sim_table_presence(struct sim_drive *drive, unsigned int group)
{
	uint32_t absent = 0;

	for (unsigned int bit = 0; bit < ENTRIES_PER_GROUP; bit++)
		if (!sim_table_find(drive, (uint16_t)(group * ENTRIES_PER_GROUP + bit)))
			absent |= BIT(bit);
	return absent;
}
