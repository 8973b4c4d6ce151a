// SPDX-License-Identifier: GPL-2.0-or-later
/* The error log (canopen.txt 10.4). */
#include <stdio.h>
#include <string.h>

#include "internal.h"

#define E1100_LOG_ENTRIES 21
#define MS_PER_HOUR	  3600000

/* As in the manual's example, so that the high word of a time is never 0. */
#define HOURS_AT_START 920

/* The manuals give the texts of 03h and 64h. The others are the simulator's own. */
static const char *const texts[UINT8_MAX + 1] = {
	[0x00] = "No Error",
	[0x01] = "Err: Logic Supply Too Low",
	[0x03] = "Err: X1 Pwr Voltage Too Low",
	[ERROR_BELOW_MINIMUM] = "Err: Below Minimal Position",
	[ERROR_ABOVE_MAXIMUM] = "Err: Above Maximal Position",
	[ERROR_FOLLOWING] = "Err: Following Error",
	[ERROR_MOTOR_HOT] = "Err: Motor Hot",
	[0x22] = "Fatal Err: Slider Missing",
	[ERROR_NO_CURVE] = "Cfg Err: Curve Not Defined",
	[0x64] = "Cfg Err: No Motor Defined",
	[ERROR_NOT_HOMED] = "User Err: Not Homed",
	[ERROR_UNKNOWN_COMMAND] = "User Err: Unknown Command",
	[ERROR_STREAM_OVERFLOW] = "User Err: Stream Overflow",
	[ERROR_STREAM_UNDERFLOW] = "User Err: Stream Underflow",
	[ERROR_STREAM_TOO_FAST] = "User Err: Stream Too Fast",
	[ERROR_STREAM_TOO_SLOW] = "User Err: Stream Too Slow",
	[ERROR_WRONG_STATE] = "User Err: Command In Wrong State",
	[ERROR_LIMIT_SWITCH_IN] = "User Err: Limit Switch In",
	[ERROR_LIMIT_SWITCH_OUT] = "User Err: Limit Switch Out",
	[ERROR_CURVE_AMPLITUDE] = "User Err: Curve Amplitude",
	[ERROR_NO_TABLE_ENTRY] = "User Err: No Such Table Entry",
};

bool sim_error_is_fatal(uint8_t code)
{
	static const uint8_t fatal[] = { 0x0a, 0x0d, 0x21, 0x22, 0x45, 0x64, 0x65, 0x67, 0x68 };

	return memchr(fatal, code, sizeof(fatal));
}

void sim_drive_name_error(struct sim_drive *drive, uint8_t code, const char *text)
{
	snprintf(drive->log.texts[code], sizeof(drive->log.texts[code]), "%s", text);
}

void sim_log_add(struct sim_drive *drive, enum sim_error_source source, uint8_t code)
{
	const bool old = drive->identity.model->generation < SIM_SG5;
	const uint64_t ms = drive->time_ns / NS_PER_MS;
	struct sim_error_log *log = &drive->log;

	memmove(log->entries + 1, log->entries, sizeof(log->entries) - sizeof(*log->entries));
	log->entries[0] = (struct sim_log_entry){
		.code = code,
		.source = source,
		.hours = (uint32_t)(HOURS_AT_START + ms / MS_PER_HOUR),
		.ms = (uint32_t)(ms % MS_PER_HOUR),
	};
	if (log->logged < (old ? E1100_LOG_ENTRIES : SIM_LOG_ENTRIES))
		log->logged++;
	log->occurred++;
}

void sim_log_counts(struct sim_drive *drive, uint16_t *logged, uint16_t *occurred)
{
	sim_advance(drive);
	*logged = drive->log.logged;
	*occurred = drive->log.occurred;
}

enum sim_result sim_log_entry(struct sim_drive *drive, uint16_t number, struct sim_log_entry *entry)
{
	*entry = (struct sim_log_entry){ 0 };
	if (number >= drive->log.logged)
		return SIM_RANGE_ERROR;
	*entry = drive->log.entries[number];
	return SIM_OK;
}

enum sim_result sim_log_text(struct sim_drive *drive, uint16_t code, unsigned int stringlet,
			     uint32_t *characters)
{
	char text[SIM_LOG_TEXT_SIZE + 1] = { 0 };
	const char *known;

	*characters = 0;
	if (code > UINT8_MAX || stringlet >= SIM_LOG_TEXT_SIZE / sizeof(*characters))
		return SIM_RANGE_ERROR;
	known = drive->log.texts[code][0] ? drive->log.texts[code] : texts[code];
	if (known)
		snprintf(text, sizeof(text), "%s", known);
	else
		snprintf(text, sizeof(text), "Err: Simulated Error %02Xh", code);
	*characters = sim_get_le32((const uint8_t *)text + stringlet * sizeof(*characters));
	return SIM_OK;
}
