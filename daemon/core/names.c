// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/names.h"

#include <string.h>

#include "common/base.h"

struct name {
	const char *word;
	const char *text;
};

static const struct name links[] = {
	[LINMOT_LINK_ABSENT] = { "absent" },	 [LINMOT_LINK_FOUND] = { "found" },
	[LINMOT_LINK_STARTING] = { "starting" }, [LINMOT_LINK_EXCHANGING] = { "exchanging" },
	[LINMOT_LINK_ONLINE] = { "online" },
};

static const struct name bus_states[] = {
	[LINMOT_BUS_NO_INTERFACE] = { "no-interface",
				      "the interface does not exist; compare its name with `ip link`" },
	[LINMOT_BUS_NO_CARRIER] = { "no-carrier",
				    "the interface is down or has no carrier; check it, the cable and the drives' supply" },
	[LINMOT_BUS_STARTING] = { "starting", "listening for another master" },
	[LINMOT_BUS_RUNNING] = { "running", "running" },
	[LINMOT_BUS_CONFLICT] = { "conflict",
				  "another master is on the bus; remove one of the two" },
	[LINMOT_BUS_OFF] = { "bus-off",
			     "the CAN controller is bus-off; check the bit rate, the wiring and the termination" },
};

static const struct name stop_causes[] = {
	[LINMOT_STOP_NONE] = { "none", "not stopped" },
	[LINMOT_STOP_WATCHDOG] = { "watchdog",
				   "the watchdog expired, since its owner stopped committing; look for a stall there" },
	[LINMOT_STOP_UNDERRUN] = { "underrun", "its owner's queue ran dry; queue further ahead" },
	[LINMOT_STOP_OWNER_GONE] = { "owner-gone", "its owner closed the device or died" },
	[LINMOT_STOP_LINK_LOST] = { "link-lost", "it left the bus" },
	[LINMOT_STOP_BAD_COMMIT] = { "bad-commit",
				     "its owner wrote a bad commit; look for a stray write there" },
	[LINMOT_STOP_LATE_COMMIT] = { "late-commit",
				      "a late commit missed its exact cycle; commit earlier" },
	[LINMOT_STOP_GROUP] = { "group",
				"another drive of its group stopped, faulted or was lost" },
	[LINMOT_STOP_FAULT] = { "fault", "it faulted in a group" },
	[LINMOT_STOP_REQUEST] = { "request", "a stop was requested" },
	[LINMOT_STOP_REMOVED] = { "removed", "it is being removed" },
};

static const struct name losses[] = {
	[LINMOT_LOSS_NONE] = { .text = "it has not answered yet; check its address, supply and cable" },
	[LINMOT_LOSS_SILENT] = { .text = "it went silent; check its supply and cable" },
	[LINMOT_LOSS_RESTARTED] = { .text = "it restarted" },
	[LINMOT_LOSS_LEFT_STATE] = { .text = "it left the cyclic exchange; read its error log" },
	[LINMOT_LOSS_BUS] = { .text = "its bus stopped running" },
	[LINMOT_LOSS_DUPLICATE] = { .text = "a duplicate has its address; change one of the two" },
	[LINMOT_LOSS_WRONG_SIZE] = { .text = "its cyclic data has the wrong size; make its mapping and the configuration agree" },
	[LINMOT_LOSS_REFUSED] = { .text = "it refused a step of the start, or did not finish it" },
	[LINMOT_LOSS_STOP_IGNORED] = { .text = "IT IGNORED THE STOP AND MAY STILL MOVE; check for control word bits that a parameter or the vendor's tool forces" },
	[LINMOT_LOSS_REQUEST] = { .text = "it is being started again" },
};

/* A later kernel may know more values. */
static const struct name unknown = { "unknown", "a cause that this linmotd does not know" };

#define LOOK_UP(table, value) ((size_t)(value) < ARRAY_SIZE(table) ? &(table)[value] : &unknown)

const char *link_name(enum linmot_link link)
{
	return LOOK_UP(links, link)->word;
}

const char *bus_state_name(enum linmot_bus_state state)
{
	return LOOK_UP(bus_states, state)->word;
}

const char *stop_cause_name(enum linmot_stop_cause cause)
{
	return LOOK_UP(stop_causes, cause)->word;
}

const char *bus_state_text(enum linmot_bus_state state)
{
	return LOOK_UP(bus_states, state)->text;
}

const char *stop_cause_text(enum linmot_stop_cause cause)
{
	return LOOK_UP(stop_causes, cause)->text;
}

const char *loss_text(enum linmot_loss loss)
{
	return LOOK_UP(losses, loss)->text;
}

FILE *line_open(char *line, size_t size)
{
	memset(line, 0, size);
	return fmemopen(line, size - 1, "w");
}

char *line_close(FILE *out, char *line)
{
	size_t length;

	fclose(out);
	for (length = strlen(line); length && strchr(",: ", line[length - 1]); length--)
		line[length - 1] = '\0';
	return line;
}
