/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The controller's end of a device's alarms, as a plain state machine. Each priority goes:
 * the device's notification, our transport acknowledgement, our alarm acknowledgement, and the
 * device's transport acknowledgement of that. Frames are from the frame ID on.
 */
#ifndef LINMOTD_PROFINET_ALARM_H
#define LINMOTD_PROFINET_ALARM_H

#include "bus/profinet/diagnosis.h"

#define PN_ALARM_ID_HIGH 0xfc01
#define PN_ALARM_ID_LOW	 0xfe01

#define PN_ALARM_DIAGNOSIS	0x0001
#define PN_ALARM_DIAGNOSIS_GONE 0x000c

#define PN_ALARM_REPEATS_MAX 15

struct pn_alarm {
	uint16_t type;
	uint32_t api;
	uint16_t specifier;
	struct pn_diagnosis diagnosis;
};

struct pn_alarm_channel {
	bool heard; /* a notification has come, and the numbers below are known */
	uint16_t received; /* its number */
	uint16_t sent; /* that of our acknowledgement of @alarm */
	unsigned int repeats_left; /* of that, until the device confirms it */
	struct pn_alarm alarm;
};

/* All zeros but for the references and @send is a new one, also in a relation that is under way. */
struct pn_alarms {
	uint16_t reference;
	uint16_t device_reference;
	void (*send)(struct pn_alarms *alarms, const struct pn_writer *frame, bool high);
	struct pn_alarm_channel channels[2]; /* low and high */
};

enum pn_alarm_result {
	PN_ALARM_NOTHING,
	PN_ALARM_NEW, /* *@alarm is filled in, and it is acknowledged */
	PN_ALARM_ABORT, /* the device has ended the relation, for *@status */
};

enum pn_alarm_result pn_alarms_receive(struct pn_alarms *alarms, struct pn_reader frame,
				       struct pn_alarm *alarm, uint32_t *status);

/* Sends again what the device has not confirmed. Returns whether there was any. */
bool pn_alarms_repeat(struct pn_alarms *alarms);

#endif
