/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The blocks that make, use and end an application relation. */
#ifndef LINMOTD_PROFINET_BLOCKS_H
#define LINMOTD_PROFINET_BLOCKS_H

#include "bus/profinet/plan.h"
#include "bus/profinet/wire.h"

#define PN_INDEX_IM0	   0xaff0
#define PN_INDEX_DIAGNOSIS 0xf80c

#define PN_RT_CLASS_2_FIRST 0x8000
#define PN_RT_CLASS_1_FIRST 0xc000

/* What names a relation. */
struct pn_relation {
	uint8_t uuid[PN_UUID_SIZE];
	uint16_t session_key;
};

/* What a Connect asks for beside the plan. */
struct pn_connect {
	struct pn_relation relation;
	uint8_t mac[PN_MAC_SIZE];
	const char *station; /* the controller's */
	uint16_t cycle_ms;
	uint16_t hold_cycles;
	uint16_t input_id; /* which also tells the real-time class */
	uint16_t alarm_reference;
};

enum pn_difference_kind {
	PN_SAME,
	PN_MODULE_MISSING,
	PN_MODULE_WRONG,
	PN_SUBMODULE_MISSING,
	PN_SUBMODULE_WRONG,
	PN_SUBMODULE_LOCKED,
};

/* The first way in which the device is not what was expected. @ident is what it has instead. */
struct pn_difference {
	enum pn_difference_kind kind;
	uint16_t slot;
	uint16_t subslot;
	uint32_t ident;
};

struct pn_connected {
	struct pn_relation relation;
	uint8_t mac[PN_MAC_SIZE];
	uint16_t input_id;
	uint16_t output_id;
	uint16_t alarm_reference;
	struct pn_difference difference;
};

enum pn_control {
	PN_PARAMETER_END,
	PN_APPLICATION_READY,
	PN_RELEASE,
};

struct pn_im0 {
	char order[20 + 1];
	char serial[16 + 1];
	char software[sizeof("V255.255.255")];
};

void pn_put_connect(struct pn_writer *blocks, const struct pn_connect *connect,
		    const struct pn_plan *plan);
void pn_put_control(struct pn_writer *blocks, const struct pn_relation *relation,
		    enum pn_control control, bool response);
/* With @data a write, otherwise a read of up to @record->size bytes. */
void pn_put_record(struct pn_writer *blocks, const struct pn_relation *relation, uint16_t sequence,
		   const struct pn_record *record, const uint8_t *data);

/* These return false for blocks that are cut short, or that lack a part. */
bool pn_parse_connected(struct pn_reader blocks, struct pn_connected *connected);
bool pn_parse_control(struct pn_reader blocks, enum pn_control control, bool response,
		      struct pn_relation *relation, struct pn_difference *difference);
/* *@status is the record's own, which a device may refuse in a call that succeeds. */
bool pn_parse_written(struct pn_reader blocks, uint32_t *status);
bool pn_parse_read(struct pn_reader blocks, uint16_t index, struct pn_reader *data);
bool pn_parse_im0(struct pn_reader data, struct pn_im0 *im0);

bool pn_same_relation(const struct pn_relation *a, const struct pn_relation *b);

#endif
