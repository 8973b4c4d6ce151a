/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The telegrams of DCP, from the frame ID on. Addresses are in host byte order. */
#ifndef LINMOTD_PROFINET_DCP_H
#define LINMOTD_PROFINET_DCP_H

#include "bus/profinet/wire.h"

#define PN_STATION_MAX	     240
#define PN_DCP_DELAY_STEP_MS 10

extern const uint8_t pn_dcp_identify_group[PN_MAC_SIZE];

struct pn_address {
	uint32_t ip;
	uint32_t mask;
};

/* What a device says of itself. The strings may hold any bytes. */
struct pn_station {
	uint8_t mac[PN_MAC_SIZE];
	char name[PN_STATION_MAX + 1];
	char type[64];
	uint16_t vendor;
	uint16_t device;
	struct pn_address address;
};

struct pn_dcp_answer {
	uint32_t xid;
	bool identifies; /* it answers an identify request, with @station but for its MAC address */
	struct pn_station station;
	uint8_t error; /* otherwise a set request: 0, or why it was refused */
};

/* Asks for @name, or all if it is NULL. Devices spread their answers over @delay_steps. */
void pn_dcp_put_identify(struct pn_writer *frame, uint32_t xid, const char *name,
			 uint16_t delay_steps);
void pn_dcp_put_name(struct pn_writer *frame, uint32_t xid, const char *name);
void pn_dcp_put_address(struct pn_writer *frame, uint32_t xid, struct pn_address address,
			bool permanent);
void pn_dcp_put_flash(struct pn_writer *frame, uint32_t xid);

/* False for all but a sound answer to one of the above. */
bool pn_dcp_parse(struct pn_reader frame, struct pn_dcp_answer *answer);

const char *pn_dcp_error_text(uint8_t error);

#endif
