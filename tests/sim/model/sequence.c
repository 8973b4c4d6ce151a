// SPDX-License-Identifier: GPL-2.0-or-later
/* Running the command table (configuration.txt 6): one entry in each step of the model. */
#include <stdlib.h>
#include <string.h>

#include "command.h"

#define ENTRY_LINK   0x02
#define ENTRY_HEADER 0x04
#define ENTRY_PARAMS 0x06
#define NOT_LINKED   0xffff
#define WAIT_UNIT_NS (100 * NS_PER_US)

static void go_to_entry(struct sim_drive *drive, uint16_t id)
{
	struct sim_mc *mc = &drive->mc;

	mc->entry = 0;
	if (!sim_table_find(drive, id)) {
		sim_state_fail(drive, ERROR_NO_TABLE_ENTRY);
		return;
	}
	mc->entry = id;
	mc->entry_ns = drive->time_ns;
	memset(mc->edge_seen, 0, sizeof(mc->edge_seen));
}

void sim_sequence_step(struct sim_drive *drive)
{
	struct sim_mc *mc = &drive->mc;
	const uint8_t *entry = sim_table_find(drive, mc->entry);
	struct sim_raw_command raw;

	if (!entry) {
		go_to_entry(drive, mc->entry);
		return;
	}
	raw.header = sim_get_le16(entry + ENTRY_HEADER);
	memcpy(raw.params, entry + ENTRY_PARAMS, sizeof(raw.params));
	mc->next_entry = sim_get_le16(entry + ENTRY_LINK);
	mc->entry_waits = false;
	sim_command_start(drive, &raw, sizeof(raw.params), true);

	if (!mc->entry || mc->entry_waits)
		return;
	if (mc->next_entry == NOT_LINKED)
		mc->entry = 0;
	else
		go_to_entry(drive, mc->next_entry);
}

void sim_run_entry(struct sim_drive *drive, const struct sim_call *call)
{
	go_to_entry(drive, (uint16_t)call->args[0]);
	drive->mc.next_entry = drive->mc.entry;
}

void sim_run_patch_entry(struct sim_drive *drive, const struct sim_call *call)
{
	uint8_t *entry = sim_table_find(drive, (uint16_t)call->args[0]);
	const size_t offset = (size_t)call->args[1];
	const size_t len = sim_command_size(&call->command) - 2 * sizeof(uint16_t);

	if (!entry)
		sim_state_fail(drive, ERROR_NO_TABLE_ENTRY);
	else if (offset + len > SIM_ENTRY_SIZE)
		sim_drive_violation(drive, "offset %zu lies outside a table entry", offset);
	else
		sim_put_le(entry + offset, (uint32_t)call->args[2], len);
}

static int64_t quantity(const struct sim_drive *drive, const struct sim_call *call,
			const struct sim_status *status)
{
	const struct sim_mc *mc = &drive->mc;
	const int64_t difference = (int64_t)status->demand_position - status->actual_position;
	const int64_t values[OF_COUNT] = {
		[OF_VARIABLE_1] = sim_param_get(drive, UPID_TABLE_VARIABLE_1),
		[OF_VARIABLE_2] = sim_param_get(drive, UPID_TABLE_VARIABLE_2),
		[OF_DEMAND_POSITION] = status->demand_position,
		[OF_ACTUAL_POSITION] = status->actual_position,
		[OF_DIFFERENCE] = difference,
		[OF_DISTANCE] = llabs(difference),
		[OF_DEMAND_VELOCITY] = sim_counts(drive->axis.velocity / SIM_VELOCITY_SCALE),
		[OF_ACTUAL_VELOCITY] = status->actual_velocity,
		[OF_CURRENT] = status->demand_current,
		[OF_STATUS_WORD] = status->status_word,
		[OF_WARN_WORD] = status->warn_word,
		[OF_ELAPSED] = drive->time_ns - mc->entry_ns >=
			       (uint32_t)call->args[0] * WAIT_UNIT_NS,
		[OF_FINISHED] = !sim_moving(drive),
		[OF_IN_TARGET] = sim_in_target(drive),
		[OF_RISING_EDGE] = mc->edge_seen[true],
		[OF_FALLING_EDGE] = mc->edge_seen[false],
	};

	return values[call->command.variant & OF_MASK];
}

static bool condition_holds(const struct sim_drive *drive, const struct sim_call *call)
{
	struct sim_status status;
	int64_t value;

	sim_status_fill(drive, &status);
	value = quantity(drive, call, &status);
	if (call->command.variant & IS_LESS)
		return value < call->args[0];
	if (call->command.variant & IS_GREATER)
		return value > call->args[0];
	if (call->command.variant & IS_MASKED_EQUAL)
		return (value & call->args[0]) == call->args[1];
	return value;
}

/* Sent over the bus, a wait or a branch has no effect: each step sets both fields anew. */
void sim_run_wait(struct sim_drive *drive, const struct sim_call *call)
{
	drive->mc.entry_waits = !condition_holds(drive, call);
}

void sim_run_branch(struct sim_drive *drive, const struct sim_call *call)
{
	const int32_t *targets = call->args + (call->command.variant & IS_MASKED_EQUAL ? 2 : 1);

	drive->mc.next_entry = (uint16_t)targets[condition_holds(drive, call) ? 0 : 1];
}

void sim_run_set_variable(struct sim_drive *drive, const struct sim_call *call)
{
	sim_param_set(drive, call->command.variant, call->args[0]);
}

void sim_run_add_variable(struct sim_drive *drive, const struct sim_call *call)
{
	const uint32_t value = (uint32_t)sim_param_get(drive, call->command.variant);

	sim_param_set(drive, call->command.variant, (int32_t)(value + (uint32_t)call->args[0]));
}

void sim_run_store_variable(struct sim_drive *drive, const struct sim_call *call)
{
	sim_param_write_live(drive, (uint16_t)call->args[0],
			     (uint32_t)sim_param_get(drive, call->command.variant));
}

void sim_run_load_variable(struct sim_drive *drive, const struct sim_call *call)
{
	uint32_t value;

	if (sim_param_read(drive, (uint16_t)call->args[0], SIM_RAM, &value) == SIM_OK)
		sim_param_set(drive, call->command.variant, (int32_t)value);
	else
		sim_drive_violation(drive, "a command reads UPID %04Xh, which does not exist",
				    call->args[0]);
}
