// SPDX-License-Identifier: GPL-2.0-or-later
/* What the vendor's tool would set on a PROFINET drive (4), and the ways in which devices differ. */
#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "../core/choice.h"
#include "profinet.h"

#define SUBNET_MASK 0xffffff00

static int set_station(struct pn_node *pn, const char *value)
{
	const char *name = value ?: "";

	if (!pn_name_valid(name, strlen(name))) {
		sim_log("a station name is lower-case labels, as in DNS");
		return -EINVAL;
	}
	snprintf(pn->stored.name, sizeof(pn->stored.name), "%s", name);
	snprintf(pn->address.name, sizeof(pn->address.name), "%s", name);
	return 0;
}

static int set_ip(struct pn_node *pn, const char *value)
{
	struct in_addr address;

	if (!value || inet_pton(AF_INET, value, &address) != 1)
		return -EINVAL;
	pn->stored.ip = ntohl(address.s_addr);
	pn->stored.mask = SUBNET_MASK;
	pn->address.ip = pn->stored.ip;
	pn->address.mask = pn->stored.mask;
	return 0;
}

static int set_choice(struct pn_settings *settings, const char *key, const char *value)
{
	static const char *const orders[] = { "normal", "reversed", NULL };
	static const char *const priorities[] = { "none", "low", "high", NULL };
	static const char *const rpc_orders[] = { "opposite", "same", NULL };
	const struct {
		const char *key;
		bool *reversed;
	} reversals[] = {
		{ "byte-order", &settings->bytes_reversed },
		{ "word-order", &settings->words_reversed },
		{ "parameter-order", &settings->parameters_reversed },
	};
	int choice = -ENOENT;

	for (size_t i = 0; i < ARRAY_SIZE(reversals); i++) {
		if (strcmp(key, reversals[i].key) != 0)
			continue;
		choice = sim_parse_choice(value, orders);
		if (choice >= 0)
			*reversals[i].reversed = choice;
	}
	if (!strcmp(key, "diagnosis")) {
		choice = sim_parse_choice(value, priorities);
		if (choice >= 0)
			settings->diagnosis = choice;
	} else if (!strcmp(key, "rpc-order")) {
		choice = sim_parse_choice(value, rpc_orders);
		if (choice >= 0)
			settings->rpc_order = choice;
	}
	return MIN(choice, 0);
}

int pn_option(struct sim_node *node, const char *key, const char *value)
{
	struct pn_node *pn = node->priv;
	struct pn_settings *settings = &pn->settings;
	const struct {
		const char *key;
		uint16_t *value;
		uint16_t least;
		uint16_t most;
	} numbers[] = {
		{ "monitor1", &settings->monitors[0], 0, UINT16_MAX },
		{ "monitor2", &settings->monitors[1], 0, UINT16_MAX },
		{ "monitor3", &settings->monitors[2], 0, UINT16_MAX },
		{ "monitor4", &settings->monitors[3], 0, UINT16_MAX },
		{ "rpc-port", &settings->rpc_port, 1, UINT16_MAX },
		{ "missing-slot", &settings->missing_slot, 0, PN_LAST_SLOT },
		{ "alarm", &pn->injected_alarm, 1, UINT16_MAX },
	};

	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		int64_t number;
		int ret;

		if (strcmp(key, numbers[i].key) != 0)
			continue;
		ret = sim_parse_int(value, numbers[i].least, numbers[i].most, &number);
		if (!ret)
			*numbers[i].value = (uint16_t)number;
		return ret;
	}
	if (!strcmp(key, "station"))
		return set_station(pn, value);
	if (!strcmp(key, "ip"))
		return set_ip(pn, value);
	if (!strcmp(key, "vlan"))
		return sim_parse_switch(value, &settings->vlan);
	if (!strcmp(key, "response-time"))
		return sim_parse_duration(value, &settings->response_ns);
	return set_choice(settings, key, value);
}

int pn_bus_option(struct sim_bus *bus, const char *key, const char *value)
{
	struct pn_bus *segment = bus->priv;
	int ret;

	if (strcmp(key, "phase") != 0)
		return -ENOENT;
	ret = sim_parse_duration(value, &segment->phase_ns);
	if (ret)
		return ret;
	segment->phase_given = true;
	return segment->phase_ns < NS_PER_MS ? 0 : -ERANGE;
}
