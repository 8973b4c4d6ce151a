/* SPDX-License-Identifier: GPL-2.0-or-later */
/* PROFINET: docs/profinet.md. The daemon does all but the cyclic frames. */
#ifndef LINMOTD_PROFINET_H
#define LINMOTD_PROFINET_H

#include "bus/profinet/alarm.h"
#include "bus/profinet/blocks.h"
#include "bus/profinet/net.h"
#include "core/bus_type.h"
#include "core/drive.h"

enum profinet_order {
	PROFINET_NOT_REVERSED,
	PROFINET_REVERSED,
};

struct profinet_drive_settings {
	char *station;
	struct pn_address address;
	char *gsdml;
	char *access_point;
	struct config_list modules;
	char *module_overrides;
	uint32_t byte_order;
	uint32_t word_order;
	uint32_t parameter_order;
	uint32_t supervision_us;
	uint32_t rt_class;

	struct pn_plan plan; /* from all of the above */
};

/* What the kernel keeps for us in linmot_identity.detail, beside the MAC address. */
enum {
	PROFINET_DETAIL_IP = 2, /* as it was found */
	PROFINET_DETAIL_MASK = 3,
	PROFINET_DETAIL_NONCE = 4, /* three words, from which the session's relation is named */
};

/* A drive's state. */
struct profinet_drive {
	struct drive *drive;
	struct task *finder;
	struct task *word_order_watch;
	char type[sizeof(((struct pn_station *)0)->type)];

	/* Of the present session, or else the last. */
	uint8_t mac[PN_MAC_SIZE];
	struct pn_relation relation;
	struct pn_caller caller;
	struct pn_connected connected;
	bool listening; /* alarms and requests of the relation are served */
	bool held; /* the device may still hold the relation */
	bool ready; /* its application has said so */
	struct pn_difference late_difference;
	bool aborted;
	uint32_t abort_status;
	struct condition changed;
	struct pn_alarms alarms;
	struct task *alarm_repeater;
};

extern const struct bus_type profinet_bus_type;

/* settings.c */
int profinet_check_drive(struct drive_config *drive);
int profinet_check_bus(const struct bus_config *bus);
const char *profinet_station(const struct drive_config *drive);
uint16_t profinet_hold_cycles(const struct drive_config *drive);

/* mapping.c */
void profinet_fill_map(const struct drive_config *drive, struct map *map);
int profinet_put_start_params(const struct drive *drive, struct nl_msg *message);

/* find.c */
void profinet_changed(struct drive *drive);
int profinet_scan(struct bus *bus, struct scan *scan);

/* relation.c */
/* Names the relation after the kernel's session, so that the next daemon can go on with it. */
int profinet_name_relation(struct drive *drive);
void profinet_listen(struct drive *drive);
/* Waits. *@data points into @buffer. */
int profinet_read(struct drive *drive, uint16_t index, struct pn_writer *buffer,
		  struct pn_reader *data);
/* Ends the relation without tripping the device's watchdog. It does not wait. */
void profinet_release(struct drive *drive);
void profinet_lost(struct drive *drive);
void profinet_release_drive(struct drive *drive);

/* startup.c */
int profinet_identify(struct drive *drive);
int profinet_configure(struct drive *drive, struct map *map);
int profinet_starting(struct drive *drive);
int profinet_adopt(struct drive *drive);

/* order.c */
enum profinet_verdict {
	PROFINET_CANNOT_TELL,
	PROFINET_RIGHT,
	PROFINET_SWAPPED,
};

enum profinet_verdict profinet_judge_state_var(uint16_t state_var);
/* @cyclic was sampled between @before and @after, which came through the configuration module. */
enum profinet_verdict profinet_judge_position(int32_t before, int32_t cyclic, int32_t after);
int profinet_check_orders(struct drive *drive);
int profinet_watch_word_order(struct drive *drive);

#endif
