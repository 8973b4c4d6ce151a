// SPDX-License-Identifier: GPL-2.0-or-later
/* What `linmot-sim ctl` does, without a process for each question. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "faults.h"
#include "sim/core/control.h"

static int sockets[DRIVES] = { -1, -1, -1 };
static struct sim_reply reply;
static struct sim_report view;

static bool exchange(enum drive_id drive, const char *words, size_t size)
{
	if (sockets[drive] < 0)
		sockets[drive] = sim_control_connect(drive_names[drive]);
	if (sockets[drive] < 0)
		return false;
	if (send(sockets[drive], words, size, MSG_NOSIGNAL) > 0 &&
	    !sim_reply_receive(sockets[drive], &reply))
		return true;
	close(sockets[drive]);
	sockets[drive] = -1;
	return false;
}

int witness_tell(enum drive_id drive, const char *request)
{
	char words[SIM_REQUEST_SIZE];
	size_t size = snprintf(words, sizeof(words), "%s %s", drive_names[drive], request) + 1;

	for (size_t i = 0; i < size; i++)
		if (words[i] == ' ')
			words[i] = '\0';
	/* The second try finds a simulator that was started anew. */
	for (int tries = 0; tries < 2; tries++)
		if (exchange(drive, words, size))
			return reply.error[0] ? fail("%s: %s", request, reply.error) : 0;
	return fail("the simulator of %s does not answer", drive_names[drive]);
}

int witness_ask(enum drive_id drive, const char *request)
{
	if (witness_tell(drive, request))
		return -1;
	view = reply.report;
	return 0;
}

int look(enum drive_id drive)
{
	return witness_ask(drive, "show");
}

static const struct sim_report_item *item_of(const char *key)
{
	const struct sim_report_item *item = sim_report_find(&view, key);

	if (item)
		return item;
	fprintf(stderr, "the simulator shows no key %s\n", key);
	exit(EXIT_FAILURE);
}

int64_t seen(const char *key)
{
	return item_of(key)->integer;
}

double seen_mm(const char *key)
{
	return item_of(key)->real;
}

const char *seen_text(const char *key)
{
	return item_of(key)->text;
}
