// SPDX-License-Identifier: GPL-2.0-or-later
#include "bus/profinet/address.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

#include "base/failure.h"
#include "common/number.h"

#define LABEL_MAX  63
#define PREFIX_MAX 30

static bool has_sound_labels(const char *name)
{
	for (;; name++) {
		size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-");

		if (!length || length > LABEL_MAX || name[0] == '-' || name[length - 1] == '-')
			return false;
		name += length;
		if (*name != '.')
			return !*name;
	}
}

int pn_check_station_name(const char *name)
{
	if (strlen(name) > PN_STATION_MAX || !has_sound_labels(name))
		return fail(
			-EINVAL,
			"'%.60s' is no station name; use up to %d small letters, digits and inner hyphens, with a dot after %d at most",
			name, PN_STATION_MAX, LABEL_MAX);
	if (!fnmatch("port-[0-9][0-9][0-9]*", name, 0) ||
	    (!name[strspn(name, "0123456789.")] && !fnmatch("*.*.*.*", name, 0)))
		return fail(-EINVAL,
			    "'%.60s' would be taken for a port or an address; choose another name",
			    name);
	return 0;
}

bool pn_is_host(struct pn_address address)
{
	uint32_t host = address.ip & ~address.mask;
	unsigned int first = address.ip >> IN_CLASSA_NSHIFT;

	return host && host != ~address.mask && first && first != IN_LOOPBACKNET &&
	       address.ip < INADDR_UNSPEC_GROUP;
}

int pn_parse_address(const char *text, bool masked, struct pn_address *address)
{
	const char *slash = strchrnul(text, '/');
	char ip_text[INET_ADDRSTRLEN + 1];
	struct in_addr ip;
	int64_t prefix = 0;

	snprintf(ip_text, sizeof(ip_text), "%.*s", (int)(slash - text), text);
	if (inet_pton(AF_INET, ip_text, &ip) != 1 || (masked && !*slash) ||
	    (*slash && linmot_parse_integer(slash + 1, 1, PREFIX_MAX, &prefix)))
		return fail(-EINVAL, "'%.40s' is no IPv4 address%s; write it as %s", text,
			    masked ? " with a prefix length" : "",
			    masked ? "192.168.0.1/24" : "192.168.0.10");
	address->ip = ntohl(ip.s_addr);
	address->mask = ~(UINT32_MAX >> prefix);
	if (!pn_is_host(*address))
		return fail(-EINVAL, "no device can have the address %s; choose another", text);
	return 0;
}

bool pn_parse_mac(const char *text, uint8_t mac[PN_MAC_SIZE])
{
	for (unsigned int i = 0; i < PN_MAC_SIZE; i++, text += strlen("00:")) {
		if (!isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1]) ||
		    (i == PN_MAC_SIZE - 1 ? text[2] != '\0' : text[2] != ':' && text[2] != '-'))
			return false;
		mac[i] = strtoul(text, NULL, 16);
	}
	return true;
}

struct pn_text pn_ip_text(uint32_t ip)
{
	struct pn_text result;

	inet_ntop(AF_INET, &(struct in_addr){ htonl(ip) }, result.text, sizeof(result.text));
	return result;
}

struct pn_text pn_mac_text(const uint8_t mac[PN_MAC_SIZE])
{
	struct pn_text result;

	snprintf(result.text, sizeof(result.text), "%02x:%02x:%02x:%02x:%02x:%02x", mac[0], mac[1],
		 mac[2], mac[3], mac[4], mac[5]);
	return result;
}
