// SPDX-License-Identifier: GPL-2.0-or-later
/* DCP requests, and the wait for their answers. */
#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "bus/profinet/address.h"
#include "bus/profinet/net.h"

#define ANSWER_US (400 * US_PER_MS)
/* How long after the first answer to a name a second device may give the same. */
#define TWIN_US (30 * US_PER_MS)
/* The answers to a request for all are spread over this many steps. */
#define SPREAD_STEPS 100

#define SET_TRIES      3
#define SET_TIMEOUT_US US_PER_S

struct pn_search {
	LIST_ENTRY(pn_search) entry;
	uint32_t xid;
	const uint8_t *peer; /* for a set request */
	const char *name;
	struct pn_station *stations;
	size_t room;
	size_t count;
	uint8_t error;
	struct condition answered;
};

static void take_station(struct pn_search *search, const struct pn_station *station)
{
	if (search->name && strcasecmp(search->name, station->name) != 0)
		return;
	for (size_t i = 0; i < search->count; i++)
		if (memcmp(search->stations[i].mac, station->mac, PN_MAC_SIZE) == 0)
			return;
	if (search->count < search->room)
		search->stations[search->count++] = *station;
}

void pn_search_received(struct bus *bus, const uint8_t *mac, struct pn_reader frame)
{
	struct pn_net *net = bus->state;
	struct pn_dcp_answer answer;
	struct pn_search *search;

	if (!pn_dcp_parse(frame, &answer))
		return;
	memcpy(answer.station.mac, mac, PN_MAC_SIZE);
	LIST_FOREACH(search, &net->searches, entry) {
		if (search->xid != answer.xid || answer.identifies != !search->peer)
			continue;
		if (answer.identifies) {
			take_station(search, &answer.station);
		} else if (memcmp(search->peer, mac, PN_MAC_SIZE) == 0) {
			search->error = answer.error;
			search->count = 1;
		}
		condition_signal(&search->answered);
	}
}

/* Waits for the first answer, or for all of @timeout_us, and then for @linger_us more. */
static int ask(struct bus *bus, struct pn_search *search, const struct pn_writer *request,
	       uint64_t timeout_us, uint64_t linger_us)
{
	uint64_t deadline_us = task_now_us() + timeout_us;
	struct pn_net *net = bus->state;
	int ret = pn_net_send_frame(bus, search->peer ?: pn_dcp_identify_group, PN_UNTAGGED,
				    request);

	LIST_INSERT_HEAD(&net->searches, search, entry);
	while (ret == 0 && !search->count && task_now_us() < deadline_us)
		ret = task_wait(&search->answered, deadline_us);
	if (ret == 0 && search->count)
		ret = task_sleep_us(linger_us);
	LIST_REMOVE(search, entry);
	return ret == -ETIMEDOUT ? 0 : ret;
}

static int begin(struct bus *bus, struct pn_search *search)
{
	struct pn_net *net = bus->state;
	int ret = task_check() ?: pn_net_open(bus);

	search->xid = net->next_xid++;
	return ret;
}

int pn_identify(struct bus *bus, const char *name, struct pn_station *stations, size_t room)
{
	struct pn_search search = { .name = name, .stations = stations, .room = room };
	uint64_t timeout_us = ANSWER_US +
			      (name ? 0 : US_PER_MS * SPREAD_STEPS * PN_DCP_DELAY_STEP_MS);
	struct pn_writer request = {};
	int ret = begin(bus, &search);

	pn_dcp_put_identify(&request, search.xid, name, name ? 1 : SPREAD_STEPS);
	ret = ret ?: ask(bus, &search, &request, timeout_us, name ? TWIN_US : timeout_us);
	return ret ?: (int)search.count;
}

static int set(struct bus *bus, struct pn_search *search, const struct pn_writer *request)
{
	for (unsigned int i = 0; i < SET_TRIES && !search->count; i++) {
		int ret = ask(bus, search, request, SET_TIMEOUT_US, 0);

		if (ret < 0)
			return ret;
	}
	if (!search->count)
		return fail(-ETIMEDOUT, "%s does not answer; see what `linmotctl scan %s` finds",
			    pn_mac_text(search->peer).text, bus->name);
	if (search->error)
		return fail(-EREMOTEIO,
			    "%s refuses: %s; disconnect other controllers, or use its maker's tool",
			    pn_mac_text(search->peer).text, pn_dcp_error_text(search->error));
	return 0;
}

int pn_set_name(struct bus *bus, const uint8_t *mac, const char *name)
{
	struct pn_search search = { .peer = mac };
	struct pn_writer request = {};
	int ret = begin(bus, &search);

	pn_dcp_put_name(&request, search.xid, name);
	return ret ?: set(bus, &search, &request);
}

int pn_set_address(struct bus *bus, const uint8_t *mac, struct pn_address address, bool permanent)
{
	struct pn_search search = { .peer = mac };
	struct pn_writer request = {};
	int ret = begin(bus, &search);

	pn_dcp_put_address(&request, search.xid, address, permanent);
	return ret ?: set(bus, &search, &request);
}

int pn_flash(struct bus *bus, const uint8_t *mac)
{
	struct pn_search search = { .peer = mac };
	struct pn_writer request = {};
	int ret = begin(bus, &search);

	pn_dcp_put_flash(&request, search.xid);
	return ret ?: set(bus, &search, &request);
}
