/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a drive is connected with: its modules from the GSDML file, in their slots and frames. */
#ifndef LINMOTD_PROFINET_PLAN_H
#define LINMOTD_PROFINET_PLAN_H

#include <stdbool.h>
#include <stdint.h>

#define PN_SUBMODULES_MAX   24
#define PN_RECORDS_MAX	    64
#define PN_RECORD_SIZE_MAX  1024
#define PN_RECORD_BYTES_MAX 8192

/* The modules of the manual's chapter 6, those that matter most first. */
enum pn_role {
	PN_ROLE_CONTROL_STATUS,
	PN_ROLE_COMMAND,
	PN_ROLE_STATE_VAR,
	PN_ROLE_CONFIG,
	PN_ROLE_ACTUAL_POSITION,
	PN_ROLE_DEMAND_POSITION,
	PN_ROLE_WARN_WORD,
	PN_ROLE_DEMAND_CURRENT,
	PN_ROLE_ERROR_CODE,
	PN_ROLE_MONITORING_1,
	PN_ROLE_MONITORING_2,
	PN_ROLE_MONITORING_3,
	PN_ROLE_MONITORING_4,
	PN_ROLES,
	PN_ROLE_NONE = PN_ROLES,
};

#define PN_MONITORING_CHANNELS (PN_ROLES - PN_ROLE_MONITORING_1)

/* Ends with NULL. */
extern const char *const pn_role_names[];

/* A submodule's data in one direction. Its IOPS follows it; its IOCS is in the other frame. */
struct pn_data {
	uint16_t size;
	uint16_t offset;
	uint16_t iocs_offset;
};

struct pn_submodule {
	uint32_t module_ident;
	uint32_t ident;
	uint16_t slot;
	uint16_t subslot;
	struct pn_data input;
	struct pn_data output;
	enum pn_role role;
};

/* A parameter record with its defaults, which lie at @offset of pn_plan.record_bytes. */
struct pn_record {
	uint16_t slot;
	uint16_t subslot;
	uint16_t index;
	uint16_t sequence;
	uint16_t offset;
	uint16_t size;
};

/* It has no pointers and no padding, so that two can be compared by a hash. */
struct pn_plan {
	uint16_t vendor;
	uint16_t device;
	uint16_t instance;
	uint16_t advanced_startup;
	uint16_t input_size;
	uint16_t output_size;
	uint16_t submodule_count;
	uint16_t record_count;
	struct pn_submodule submodules[PN_SUBMODULES_MAX]; /* by slot */
	struct pn_record records[PN_RECORDS_MAX]; /* in the order of their writing */
	uint8_t record_bytes[PN_RECORD_BYTES_MAX];
};

/**
 * struct pn_wishes - what the configuration asks of a plan
 * @access_point: its ID, name or order number; may be NULL if the file has only one
 * @needed: a bit for each role that must be there
 * @optional: and for each that is taken if the file has it and a slot is left
 * @overrides: for each role NULL, or its module's ID, name or ident number
 * @cycle_ms: the bus's
 */
struct pn_wishes {
	const char *access_point;
	unsigned int needed;
	unsigned int optional;
	const char *overrides[PN_ROLES];
	unsigned int cycle_ms;
};

struct gsdml;

/* Fails as base/failure.h says. */
int pn_plan_make(struct pn_plan *plan, const struct gsdml *gsdml, const struct pn_wishes *wishes);

/* Gives the submodules their offsets, and the frames their sizes. */
void pn_plan_lay_out(struct pn_plan *plan);

/* NULL if no submodule has @role. */
const struct pn_submodule *pn_plan_find(const struct pn_plan *plan, enum pn_role role);

/* A submodule without data counts as an input. */
static inline bool pn_is_input(const struct pn_submodule *submodule)
{
	return submodule->input.size || !submodule->output.size;
}

#endif
