// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The daemon cannot call as a stranger, and the broker lets it send what a member may. So
 * io.linmotd1.conf has rules by which it can tell from calls to itself how strangers fare:
 *
 *   - Those who may act may send all but file descriptors. If the stop itself gets through with one
 *     attached, there is another rule that allows it.
 *   - Probe.Member is for the group only, and Probe.Stranger for all others. If both get through,
 *     the group's rules were given to everyone. If neither does, a denial proves nothing.
 *
 * The broker does not announce a new policy, so each stop has probes of its own.
 */
#include "dbus/policy.h"

#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/queue.h>
#include <unistd.h>

#include "base/log.h"
#include "dbus/call.h"

#define PROBE_INTERFACE DBUS_NAME ".Probe"
#define ORPHANS_MAX	1024

enum probe {
	PROBE_STOP,
	PROBE_MEMBER,
	PROBE_STRANGER,
	PROBE_COUNT,
};

struct orphan {
	sd_bus_message *stop;
	struct sd_bus_slot *probes[PROBE_COUNT];
	unsigned int answered;
	unsigned int passed; /* by the bit of enum probe */
	unsigned int denied;
	bool vouched;

	STAILQ_ENTRY(orphan) entry;
};

/* Only the first is probed, since the broker limits the calls that await a reply. */
static STAILQ_HEAD(, orphan) orphans = STAILQ_HEAD_INITIALIZER(orphans);

static void log_dropped(sd_bus_message *stop, const char *reason)
{
	log_line(
		LOG_WARNING,
		"%s of %.64s was not carried out, since its client left before it was identified and %s",
		sd_bus_message_get_member(stop), sd_bus_message_get_path(stop), reason);
}

/* @reason is NULL if it is carried out. */
static void remove_first(const char *reason)
{
	struct orphan *orphan = STAILQ_FIRST(&orphans);

	if (reason)
		log_dropped(orphan->stop, reason);
	STAILQ_REMOVE_HEAD(&orphans, entry);
	for (enum probe probe = 0; probe < PROBE_COUNT; probe++)
		sd_bus_slot_unref(orphan->probes[probe]);
	sd_bus_message_unref(orphan->stop);
	free(orphan);
}

static bool is_own(sd_bus_message *message)
{
	const char *sender = sd_bus_message_get_sender(message), *own;

	return sender && sd_bus_get_unique_name(sd_bus_message_get_bus(message), &own) >= 0 &&
	       strcmp(sender, own) == 0;
}

static bool keeps_strangers_out(const struct orphan *orphan)
{
	const unsigned int all = (1 << PROBE_COUNT) - 1;

	return (orphan->passed | orphan->denied) == all &&
	       (orphan->passed == 1 << PROBE_MEMBER || orphan->passed == 1 << PROBE_STRANGER);
}

static void probe_first(void);

static int on_answer(sd_bus_message *reply, void *data, sd_bus_error *error)
{
	struct orphan *orphan = STAILQ_FIRST(&orphans);
	unsigned int bit = 1 << ((struct sd_bus_slot **)data - orphan->probes);

	if (is_own(reply))
		orphan->passed |= bit;
	else if (dbus_is_from_broker(reply) &&
		 sd_bus_message_is_method_error(reply, SD_BUS_ERROR_ACCESS_DENIED))
		orphan->denied |= bit;
	if (++orphan->answered < PROBE_COUNT)
		return 0;

	orphan->vouched = keeps_strangers_out(orphan) &&
			  sd_bus_enqueue_for_read(sd_bus_message_get_bus(reply), orphan->stop) >= 0;
	if (!orphan->vouched) {
		remove_first(
			"the broker may let strangers in; wait for the reply, or install " DBUS_NAME
			".conf as shipped and remove other rules that allow it");
		probe_first();
	}
	return 0;
}

static int send_probe(struct orphan *orphan, enum probe probe, const char *interface,
		      const char *member, int fd)
{
	return sd_bus_call_method_async(sd_bus_message_get_bus(orphan->stop),
					&orphan->probes[probe], DBUS_NAME,
					sd_bus_message_get_path(orphan->stop), interface, member,
					on_answer, &orphan->probes[probe], "h", fd);
}

static int send_probes(struct orphan *orphan)
{
	/* Any descriptor will do, and only the broker and the daemon get to see it. */
	int ret, fd = eventfd(0, EFD_CLOEXEC);

	if (fd < 0)
		return -errno;
	ret = send_probe(orphan, PROBE_STOP, sd_bus_message_get_interface(orphan->stop),
			 sd_bus_message_get_member(orphan->stop), fd);
	if (ret >= 0)
		ret = send_probe(orphan, PROBE_MEMBER, PROBE_INTERFACE, "Member", fd);
	if (ret >= 0)
		ret = send_probe(orphan, PROBE_STRANGER, PROBE_INTERFACE, "Stranger", fd);
	close(fd);
	return ret;
}

static void probe_first(void)
{
	while (!STAILQ_EMPTY(&orphans) && send_probes(STAILQ_FIRST(&orphans)) < 0)
		remove_first("the broker could not be asked; wait for the reply");
}

void policy_submit(sd_bus_message *stop)
{
	unsigned int count = 0;
	struct orphan *orphan;

	STAILQ_FOREACH(orphan, &orphans, entry) {
		/* The one that waits will do for both. */
		if (call_repeats(stop, orphan->stop))
			return;
		count++;
	}
	orphan = count < ORPHANS_MAX ? calloc(1, sizeof(*orphan)) : NULL;
	if (!orphan) {
		log_dropped(stop, "there is no room for it; wait for the reply");
		return;
	}
	orphan->stop = sd_bus_message_ref(stop);
	STAILQ_INSERT_TAIL(&orphans, orphan, entry);
	if (!count)
		probe_first();
}

bool policy_vouches(sd_bus_message *message)
{
	const struct orphan *orphan = STAILQ_FIRST(&orphans);

	if (!orphan || orphan->stop != message || !orphan->vouched)
		return false;
	remove_first(NULL);
	probe_first();
	return true;
}

int policy_answer_probe(sd_bus_message *message)
{
	if (!is_own(message))
		return 0;
	sd_bus_reply_method_return(message, NULL);
	return 1;
}

void policy_drop_all(void)
{
	while (!STAILQ_EMPTY(&orphans))
		remove_first("the broker is gone; wait for the reply");
}
