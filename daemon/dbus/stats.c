// SPDX-License-Identifier: GPL-2.0-or-later
/* The kernel's counters and histograms, passed on by name so that new ones need no change here. */
#include <errno.h>
#include <string.h>

#include "dbus/objects.h"

#define COUNTER_TYPE   "{st}"
#define HISTOGRAM_TYPE "(sttuua(uut))"

struct stats {
	enum linmot_attr type;
	sd_bus_message *reply;
};

static const struct nla_policy policy[LINMOT_A_STAT_MAX + 1] = {
	[LINMOT_A_STAT_NAME] = { .type = NLA_STRING },
	[LINMOT_A_STAT_MIN_NS] = { .type = NLA_U32 },
	[LINMOT_A_STAT_MAX_NS] = { .type = NLA_U32 },
};

static int append_histogram(sd_bus_message *reply, struct nlattr *const *stat)
{
	const struct nlattr *buckets = stat[LINMOT_A_STAT_BUCKETS];
	struct linmot_bucket bucket;
	int ret;

	if (!buckets || !stat[LINMOT_A_STAT_MIN_NS] || !stat[LINMOT_A_STAT_MAX_NS])
		return -EPROTO;
	ret = sd_bus_message_open_container(reply, 'r', "sttuua(uut)");
	if (ret >= 0)
		ret = sd_bus_message_append(reply, "sttuu",
					    nla_get_string(stat[LINMOT_A_STAT_NAME]),
					    nla_get_u64(stat[LINMOT_A_STAT_COUNT]),
					    nla_get_u64(stat[LINMOT_A_STAT_SUM_NS]),
					    nla_get_u32(stat[LINMOT_A_STAT_MIN_NS]),
					    nla_get_u32(stat[LINMOT_A_STAT_MAX_NS]));
	if (ret >= 0)
		ret = sd_bus_message_open_container(reply, 'a', "(uut)");
	for (size_t i = 0; ret >= 0 && i < nla_len(buckets) / sizeof(bucket); i++) {
		memcpy(&bucket, (char *)nla_data(buckets) + i * sizeof(bucket), sizeof(bucket));
		ret = sd_bus_message_append(reply, "(uut)", bucket.from_ns, bucket.to_ns,
					    bucket.count);
	}
	if (ret >= 0)
		ret = sd_bus_message_close_container(reply);
	return ret < 0 ? ret : sd_bus_message_close_container(reply);
}

static int append_stats(const struct netlink_message *message, void *data)
{
	struct nlattr *attribute, *stat[LINMOT_A_STAT_MAX + 1];
	const struct stats *stats = data;
	int rest, ret;

	netlink_for_each(attribute, message, rest) {
		if (nla_type(attribute) != (int)stats->type)
			continue;
		if (nla_parse_nested(stat, LINMOT_A_STAT_MAX, attribute, policy) < 0 ||
		    !stat[LINMOT_A_STAT_NAME])
			return -EPROTO;
		if (stats->type == LINMOT_A_HISTOGRAM)
			ret = append_histogram(stats->reply, stat);
		else
			ret = sd_bus_message_append(stats->reply, COUNTER_TYPE,
						    nla_get_string(stat[LINMOT_A_STAT_NAME]),
						    nla_get_u64(stat[LINMOT_A_STAT_COUNT]));
		if (ret < 0)
			return ret;
	}
	return 0;
}

int dbus_reply_stats(sd_bus_message *message, enum linmot_attr type, const char *bus,
		     const char *drive)
{
	__autorequest struct nl_msg *request =
		netlink_new(drive ? LINMOT_CMD_DRIVE_GET : LINMOT_CMD_BUS_GET, bus, drive);
	__cleanup(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	int ret = sd_bus_message_new_method_return(message, &reply);

	if (ret >= 0)
		ret = sd_bus_message_open_container(reply, 'a',
						    type == LINMOT_A_HISTOGRAM ? HISTOGRAM_TYPE :
										 COUNTER_TYPE);
	if (ret >= 0)
		ret = netlink_request(request, append_stats, &(struct stats){ type, reply });
	if (ret >= 0)
		ret = sd_bus_message_close_container(reply);
	return ret < 0 ? call_refuse(message, ret) : call_send(reply);
}
