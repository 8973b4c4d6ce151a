// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What each PDO holds. The choices are switches in the vendor's tool (3), so their order in the
 * PDO is fixed, and the free UPIDs come last. A mapping is their names, joined by "+".
 */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "canopen.h"

#define E1100  BIT(SIM_E1100)
#define SG4    (E1100 | BIT(SIM_B1100))
#define SG5_UP (BIT(SIM_SG5) | BIT(SIM_SG6) | BIT(SIM_SG7))
#define RX(n)  BIT((n)-1)
#define TX(n)  BIT((n)-1 + CO_PDOS)

#define HEADER_BYTES	  2
#define ERROR_DIRECT_UPID 0xce

static const struct choice {
	const char *name;
	unsigned int generations;
	unsigned int pdos;
	enum co_content content;
	uint8_t size;
	/* The parameter byte that it must begin with; 0 for whichever is next. */
	uint8_t offset;
} choices[] = {
	{ "control", SG4 | SG5_UP, RX(1), CO_CONTROL_WORD, 2 },
	{ "command4", SG4 | SG5_UP, RX(1), CO_COMMAND, 6 },
	{ "command6", SG4, RX(2), CO_COMMAND, 8 },
	{ "slave2", SG4, RX(3), CO_SLAVE_COMMAND, 4, 6 },
	{ "slave4", SG4, RX(3), CO_SLAVE_COMMAND, 6, 6 },
	{ "slave6", SG4, RX(3), CO_SLAVE_COMMAND, 8, 6 },
	{ "direct", E1100, RX(3), CO_DIRECT_PARAMETER, 2 },
	{ "slave6", SG5_UP, RX(2) | RX(3), CO_SLAVE_COMMAND, 8 },
	{ "more8", SG5_UP, RX(2) | RX(3), CO_MORE_COMMAND, 8 },

	{ "status", SG4 | SG5_UP, TX(1), CO_STATUS_WORD, 2 },
	{ "state", SG4 | SG5_UP, TX(1), CO_STATE_VAR, 2 },
	{ "error", SG4, TX(1), CO_ERROR_CODE, 2 },
	{ "warn", SG4, TX(1), CO_WARN_WORD, 2 },
	{ "current", SG4, TX(1), CO_CURRENT, 2 },
	{ "position-low", SG4, TX(1), CO_POSITION, 2 },
	{ "position-high", SG4, TX(1), CO_POSITION_HIGH, 2 },
	{ "echo", SG4, TX(2), CO_COMMAND_STATUS, 2 },
	{ "position16", SG4, TX(2), CO_POSITION_16, 2 },
	{ "current", SG4, TX(2), CO_CURRENT, 2 },
	{ "demand16", SG4, TX(2), CO_DEMAND_16, 2 },
	{ "position", SG5_UP, TX(1), CO_POSITION, 4 },
	{ "demand", SG5_UP, TX(2), CO_DEMAND, 4 },
	{ "current", SG5_UP, TX(2), CO_CURRENT, 4 },
	{ "warn", SG5_UP, TX(3), CO_WARN_WORD, 2 },
	{ "error", SG5_UP, TX(3), CO_ERROR_CODE, 2 },
};

static const char *default_mapping(const struct co_node *co, enum co_direction direction,
				   unsigned int number)
{
	static const char *const sg4[CO_DIRECTIONS][CO_PDOS] = {
		{ "control", "command6", "slave2", "none" },
		{ "status+state+error+warn", "echo+position16+current+demand16", "none", "none" },
	};
	static const char *const sg5[CO_DIRECTIONS][CO_PDOS] = {
		{ "control+command4", "more8", "more8", "none" },
		{ "status+state+position", "demand+current", "warn+error", "none" },
	};

	if (co->generation == SIM_E1100 && direction == CO_RX && number == 2)
		return "slave2+direct";
	return co_is_sg5_or_later(co) ? sg5[direction][number] : sg4[direction][number];
}

static int add_field(struct co_pdo *pdo, struct co_field field)
{
	if (pdo->field_count == CO_PDO_FIELDS)
		return -E2BIG;
	pdo->fields[pdo->field_count++] = field;
	return 0;
}

/* Searches from @from on, which enforces the order. */
static const struct choice *find_choice(const struct co_node *co, unsigned int pdo_bit,
					const char *name, const struct choice *from)
{
	for (; from < choices + ARRAY_SIZE(choices); from++) {
		if ((from->generations & BIT(co->generation)) && (from->pdos & pdo_bit) &&
		    !strcmp(from->name, name))
			return from;
	}
	return NULL;
}

static int parse(const struct co_node *co, enum co_direction direction, unsigned int number,
		 const char *text, struct co_pdo *pdo)
{
	char copy[sizeof(co->settings.pdos[0][0].mapping)], *rest = copy, *name;
	const struct choice *choice, *next = choices;
	int ret = 0;

	pdo->field_count = 0;
	if (!strcmp(text, "none"))
		return 0;
	snprintf(copy, sizeof(copy), "%s", text);
	while (!ret && (name = strsep(&rest, "+"))) {
		char *argument = name;
		int64_t upid = 0;

		if (!sim_parse_int(name, 1, UINT16_MAX, &upid)) {
			next = choices + ARRAY_SIZE(choices);
			ret = add_field(pdo,
					(struct co_field){ CO_BY_UPID, .upid = (uint16_t)upid });
			continue;
		}
		strsep(&argument, "@");
		choice = find_choice(co, BIT(number + CO_PDOS * direction), name, next);
		if (!choice)
			return -EINVAL;
		if (argument && (choice->content != CO_DIRECT_PARAMETER ||
				 sim_parse_int(argument, 0, UINT16_MAX, &upid)))
			return -EINVAL;
		next = choice + 1;
		ret = add_field(pdo, (struct co_field){ choice->content, choice->size,
							choice->offset, (uint16_t)upid });
	}
	return ret;
}

int co_mapping_check(struct co_node *co, enum co_direction direction, unsigned int number,
		     const char *text)
{
	char names[160] = "";
	struct co_pdo pdo;

	if (!parse(co, direction, number, text, &pdo))
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(choices); i++) {
		size_t used = strlen(names);

		if ((choices[i].generations & BIT(co->generation)) &&
		    (choices[i].pdos & BIT(number + CO_PDOS * direction)))
			snprintf(names + used, sizeof(names) - used, "%s, ", choices[i].name);
	}
	sim_log("\"%s\": this PDO takes, in this order: %sUPIDs", text, names);
	return -EINVAL;
}

/* Chapter 7; SG5 and later number theirs for four PDOs. */
static uint8_t error_code(const struct co_node *co, enum co_direction direction,
			  unsigned int number, bool bad_upid)
{
	unsigned int group = (bad_upid ? 2 : 0) + (direction == CO_RX);

	return (uint8_t)((co_is_sg5_or_later(co) ? 0xd0 : 0xd1) + group * co_pdo_count(co) +
			 number);
}

static bool place_parameters(struct co_node *co, struct co_field *field)
{
	bool first = field->content == CO_COMMAND;

	if (first != !co->param_bytes || (field->offset && field->offset != co->param_bytes))
		return false;
	field->offset = co->param_bytes;
	co->param_bytes += field->size - (field->content == CO_MORE_COMMAND ? 0 : HEADER_BYTES);
	return true;
}

/* Returns the drive's error code, with its cause in @cause, or 0. */
static uint8_t lay_out(struct co_node *co, enum co_direction direction, unsigned int number,
		       const char **cause)
{
	const char *text = co->settings.pdos[direction][number].mapping;
	struct co_pdo *pdo = &co->pdos[direction][number];
	unsigned int size = 0, optional = 0;

	*cause = "this model lacks a part of the mapping";
	if (parse(co, direction, number, *text ? text : default_mapping(co, direction, number),
		  pdo))
		return error_code(co, direction, number, false);

	*cause = "more than 8 bytes are mapped (3)";
	for (size_t i = 0; i < CO_PDO_UPIDS; i++) {
		struct co_field field = { CO_BY_UPID, .upid = pdo->upids[i] };

		if (field.upid && add_field(pdo, field))
			return error_code(co, direction, number, false);
	}
	for (struct co_field *field = pdo->fields; field < pdo->fields + pdo->field_count;
	     field++) {
		unsigned int bits = field->upid ? sim_param_bits(co->drive, field->upid) : 0;

		switch (field->content) {
		case CO_BY_UPID:
			if (!bits) {
				*cause = "the drive has no such UPID";
				return error_code(co, direction, number, true);
			}
			field->size = bits > 16 ? 4 : 2;
			break;
		case CO_DIRECT_PARAMETER:
			if (field->upid && (!bits || bits > 16)) {
				*cause = "the direct parameter needs a UPID of 16 bits (3)";
				return ERROR_DIRECT_UPID;
			}
			/* 4.1.1 maps it by default, yet the default RxPDO3 of 13 ends before it. */
			if (!field->upid && field + 1 == pdo->fields + pdo->field_count)
				optional = field->size;
			break;
		case CO_COMMAND:
		case CO_SLAVE_COMMAND:
		case CO_MORE_COMMAND:
			if (!place_parameters(co, field)) {
				*cause = "the command's bytes do not follow on from one header";
				return error_code(co, direction, number, false);
			}
			pdo->has_slave_header = field->content == CO_SLAVE_COMMAND;
			break;
		default:
			break;
		}
		size += field->size;
	}
	if (size > CAN_MAX_DLEN)
		return error_code(co, direction, number, false);
	pdo->size = (uint8_t)size;
	pdo->least_size = (uint8_t)(size - optional);
	return 0;
}

void co_mapping_apply(struct co_node *co)
{
	co->param_bytes = 0;
	for (enum co_direction direction = CO_RX; direction < CO_DIRECTIONS; direction++) {
		for (unsigned int number = 0; number < co_pdo_count(co); number++) {
			struct co_pdo *pdo = &co->pdos[direction][number];
			const char *cause;
			uint8_t error;

			pdo->size = 0;
			pdo->has_slave_header = false;
			if (pdo->cob_id & CO_PDO_INVALID)
				continue;
			error = lay_out(co, direction, number, &cause);
			if (!error)
				continue;
			co_refuse(co, SIM_VIOLATION, "%cxPDO%u: %s", direction == CO_RX ? 'R' : 'T',
				  number + 1, cause);
			sim_drive_name_error(co->drive, error, "Invalid PDO mapping");
			sim_drive_error(co->drive, SIM_SOURCE_INTERFACE, error);
		}
	}
}
