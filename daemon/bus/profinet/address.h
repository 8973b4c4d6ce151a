/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Station names, IP addresses and MAC addresses, as people write them. */
#ifndef LINMOTD_PROFINET_ADDRESS_H
#define LINMOTD_PROFINET_ADDRESS_H

#include "bus/profinet/dcp.h"

struct pn_text {
	char text[sizeof("00:00:00:00:00:00")];
};

/* These fail as base/failure.h says. */
int pn_check_station_name(const char *name);
/* "192.168.0.1/24". Without the prefix length the mask is 0, unless @masked refuses that. */
int pn_parse_address(const char *text, bool masked, struct pn_address *address);

/* Whether a device can have @address: it is not that of its network or of all its hosts. */
bool pn_is_host(struct pn_address address);
bool pn_parse_mac(const char *text, uint8_t mac[PN_MAC_SIZE]);

struct pn_text pn_ip_text(uint32_t ip);
struct pn_text pn_mac_text(const uint8_t mac[PN_MAC_SIZE]);

#endif
