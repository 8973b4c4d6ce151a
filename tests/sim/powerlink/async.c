// SPDX-License-Identifier: GPL-2.0-or-later
/* What a node sends when a SoA invites it, and its error signalling. */
#include <string.h>

#include "cn.h"

#define PRIORITY_GENERIC 3
#define REQUESTS_MAX	 7

#define IDENT_SIZE	176
#define IDENT_HOST_NAME 96
#define IP_NETWORK	0xc0a86400 /* 192.168.100.0, the node ID being the last byte */

#define STATUS_SIZE_MIN	      72
#define STATUS_ERROR_REGISTER 24
#define STATUS_ENTRIES	      32
#define STATUS_ENTRY_SIZE     20

/* An event for the emergency queue; the low bits name the profile that the code is from. */
#define ENTRY_OF_VENDOR	   0x7001
#define ENTRY_OF_POWERLINK 0x7002

/* EC set tells the MN that the node has restarted. */
void cn_signalling_reset(struct cn *cn)
{
	cn->signalling = false;
	cn->error_flags = EPL_FLAG_EC;
	cn->error_acknowledged = false;
	cn->drive_error = 0;
	cn->waiting_count = 0;
	cn->shown_count = 0;
}

void cn_signal_error(struct cn *cn, uint16_t code)
{
	for (unsigned int i = 0; i < cn->waiting_count; i++)
		if (cn->waiting[i].code == code)
			return;
	if (cn->waiting_count < CN_ERRORS)
		cn->waiting[cn->waiting_count++] = (struct cn_error){
			.type = code > UINT8_MAX ? ENTRY_OF_POWERLINK : ENTRY_OF_VENDOR,
			.code = code,
		};
}

/* New entries are shown, and EN toggles, only once the MN has acknowledged the last ones. */
uint8_t cn_error_flags(struct cn *cn)
{
	if (!cn->signalling || cn->error_acknowledged != !!(cn->error_flags & EPL_FLAG_EN))
		return cn->error_flags;
	cn->shown_count = cn->waiting_count;
	if (cn->waiting_count) {
		memcpy(cn->shown, cn->waiting, sizeof(cn->shown));
		cn->waiting_count = 0;
		cn->error_flags ^= EPL_FLAG_EN;
	}
	return cn->error_flags;
}

uint8_t cn_request_flags(const struct cn *cn)
{
	const unsigned int waiting = cn_sdo_waiting(cn);

	return waiting ? (uint8_t)(PRIORITY_GENERIC << 3 | MIN(waiting, REQUESTS_MAX)) : 0;
}

static void begin_response(struct cn *cn, uint8_t *frame, enum epl_service service)
{
	cn_frame_begin(cn, frame, EPL_ASND, EPL_NODE_BROADCAST);
	frame[EPL_ASND_SERVICE] = service;
	frame[EPL_FLAGS] = cn_error_flags(cn);
	frame[EPL_REQUESTS] = cn_request_flags(cn);
	frame[EPL_ASND_STATE] = cn->state;
}

static void send_ident(struct cn *cn)
{
	static const struct {
		uint8_t offset;
		enum cn_value value;
	} fields[] = {
		{ 24, CN_FEATURES }, { 34, CN_LATENCY_NS },  { 40, CN_DEVICE_TYPE },
		{ 44, CN_VENDOR },   { 48, CN_PRODUCT },     { 52, CN_REVISION },
		{ 56, CN_SERIAL },   { 68, CN_CONFIG_DATE }, { 72, CN_CONFIG_TIME },
	};
	uint8_t frame[IDENT_SIZE] = { 0 };

	begin_response(cn, frame, EPL_IDENT);
	frame[22] = EPL_VERSION;
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		sim_put_le32(frame + fields[i].offset, cn->values[fields[i].value]);
	sim_put_le16(frame + 28, CN_MTU);
	sim_put_le16(frame + 30, (uint16_t)cn->preq_limit);
	sim_put_le16(frame + 32, (uint16_t)cn->pres_limit);
	sim_put_le32(frame + 84, IP_NETWORK | cn->node->address);
	sim_put_le32(frame + 88, 0xffffff00);
	sim_put_le32(frame + 92, IP_NETWORK | 254);
	memcpy(frame + IDENT_HOST_NAME, cn->host_name, CN_HOST_NAME_SIZE);
	cn_send(cn, SIM_ACYCLIC, frame, sizeof(frame));
}

static void send_status(struct cn *cn, uint8_t flags)
{
	uint8_t frame[STATUS_ENTRIES + (CN_ERRORS + 1) * STATUS_ENTRY_SIZE] = { 0 };
	uint8_t *entry = frame + STATUS_ENTRIES;

	if (flags & EPL_FLAG_ER) {
		cn_signalling_reset(cn);
	} else {
		cn->signalling = true;
		cn->error_flags &= (uint8_t)~EPL_FLAG_EC;
		cn->error_acknowledged = flags & EPL_FLAG_EA;
	}

	cn_refresh(cn, GROUP_STATUS, 0);
	begin_response(cn, frame, EPL_STATUS);
	frame[STATUS_ERROR_REGISTER] = (uint8_t)cn->values[CN_ERROR_REGISTER];
	for (unsigned int i = 0; i < cn->shown_count; i++, entry += STATUS_ENTRY_SIZE) {
		sim_put_le16(entry, cn->shown[i].type);
		sim_put_le16(entry + 2, cn->shown[i].code);
	}
	/* An empty entry ends the list. */
	cn_send(cn, SIM_ACYCLIC, frame,
		MAX((size_t)(entry - frame) + STATUS_ENTRY_SIZE, STATUS_SIZE_MIN));
}

void cn_invited(struct cn *cn, const uint8_t *soa)
{
	switch (soa[EPL_SOA_SERVICE]) {
	case EPL_IDENT:
		send_ident(cn);
		break;
	case EPL_STATUS:
		send_status(cn, soa[EPL_FLAGS]);
		break;
	case EPL_UNSPECIFIED_INVITE:
		cn_sdo_transmit(cn);
		break;
	}
}
