// SPDX-License-Identifier: GPL-2.0-or-later
#include "bus/profinet/texts.h"

#include <errno.h>
#include <inttypes.h>
#include <linux/linmot_profinet.h>

#include "base/failure.h"
#include "core/bus_type.h"

#define ANY_CALL  0x00ffffff
#define ANY_FIELD 0x00ffff00

#define CHECK_FILE "check that the GSDML file is that of its firmware"

/* The first that fits counts. A status is the call, the kind of code and two codes. */
static const struct {
	uint32_t mask;
	uint32_t value;
	const char *text;
} statuses[] = {
	{ ANY_CALL, 0x810207, "it lacks this real-time class; try the other value of rt_class" },
	{ ANY_CALL, 0x810209, "it does not take the frame ID; try the other value of rt_class" },
	{ ANY_CALL, 0x81020a, "it cannot keep this cycle; lengthen the bus's" },
	{ ANY_CALL, 0x81020b, "it cannot keep this cycle; lengthen the bus's" },
	{ ANY_CALL, 0x81020f, "it does not take the watchdog time; change supervision" },
	{ ANY_CALL, 0x810210, "it does not take the data hold time; change supervision" },
	{ ANY_FIELD, 0x810100, "it does not take the kind of connection; " CHECK_FILE },
	{ ANY_FIELD, 0x810200, "it does not take the cyclic frames; " CHECK_FILE },
	{ ANY_FIELD, 0x810300, "it does not take the modules; " CHECK_FILE },
	{ ANY_FIELD, 0x810400, "it does not take the settings for alarms; " CHECK_FILE },
	{ ANY_CALL, 0x814004, "it has a connection already; disconnect other controllers" },
	{ ANY_CALL, 0x814005, "it has given the connection up; check the network for losses" },
	{ ANY_CALL, 0x814006, "it is in the wrong state; disconnect other controllers" },
	{ ANY_FIELD, 0x80b000, "it has no such record; " CHECK_FILE },
	{ ANY_FIELD, 0x80b100, "the record has the wrong length; " CHECK_FILE },
	{ ANY_FIELD, 0x80b200, "it has no such slot; " CHECK_FILE },
	{ ANY_FIELD, 0x80b700, "a value is out of range; " CHECK_FILE },
	{ ANY_FIELD, 0x80c200, "it is busy; try again" },
	{ ANY_CALL, 0x81fd05,
	  "its watchdog expired; check the cable, or lengthen supervision if the host was late" },
	{ ANY_CALL, 0x81fd06, "the start took too long; check the network for losses" },
	{ ANY_CALL, 0x81fd1f, "it was given another name; see what `linmotctl scan` finds" },
	{ ANY_CALL, 0x81fd24, "none of its ports has 100 Mbit/s in full duplex; check the cable" },
};

static const char *const alarm_types[] = {
	[0x01] = "diagnosis",
	[0x02] = "process",
	[0x03] = "pull",
	[0x04] = "plug",
	[0x0a] = "wrong submodule",
	[0x0b] = "return of submodule",
	[0x0c] = "end of diagnosis",
	[0x0e] = "port change",
};

const char *pn_status_text(uint32_t status)
{
	for (size_t i = 0; i < ARRAY_SIZE(statuses); i++)
		if ((status & statuses[i].mask) == statuses[i].value)
			return statuses[i].text;
	return "the reason is not a usual one; look the status up for the device";
}

int pn_fail_status(uint32_t status)
{
	return fail(-EREMOTEIO, "the device refuses with the status %08" PRIX32 "h: %s", status,
		    pn_status_text(status));
}

int pn_fail_difference(const struct pn_difference *difference, const struct pn_plan *plan)
{
	const char *role = "the device itself";

	for (unsigned int i = 0; i < plan->submodule_count; i++)
		if (plan->submodules[i].slot == difference->slot &&
		    plan->submodules[i].role != PN_ROLE_NONE)
			role = pn_role_names[plan->submodules[i].role];

	if (difference->kind == PN_SUBMODULE_LOCKED)
		return fail(-EMEDIUMTYPE,
			    "slot %u (%s) belongs to another controller; disconnect that one",
			    difference->slot, role);
	if (difference->kind == PN_MODULE_MISSING)
		return fail(-EMEDIUMTYPE, "slot %u (%s) has no module; " CHECK_FILE,
			    difference->slot, role);
	if (difference->kind == PN_MODULE_WRONG)
		return fail(-EMEDIUMTYPE, "slot %u (%s) has the module %08" PRIX32 "h; " CHECK_FILE,
			    difference->slot, role, difference->ident);
	return fail(-EMEDIUMTYPE, "slot %u (%s) has %s submodule in subslot %u; " CHECK_FILE,
		    difference->slot, role,
		    difference->kind == PN_SUBMODULE_WRONG ? "another" : "no", difference->subslot);
}

void pn_print_diagnosis(FILE *out, const struct pn_diagnosis *diagnosis)
{
	fprintf(out, "slot %u, subslot %u", diagnosis->slot, diagnosis->subslot);
	if (diagnosis->kind == PN_DIAGNOSIS_DRIVE)
		fprintf(out, ": warn word %04Xh, error code %02Xh", diagnosis->warn_word,
			diagnosis->error_code);
	else if (diagnosis->kind == PN_DIAGNOSIS_CHANNEL)
		fprintf(out, ": channel error %04Xh", diagnosis->error_code);
	else if (diagnosis->structure)
		fprintf(out, ": data of the structure %04Xh", diagnosis->structure);
}

void pn_print_loss(FILE *out, enum linmot_loss loss, uint32_t detail)
{
	uint16_t offset = detail & UINT16_MAX;

	if (loss == LINMOT_LOSS_WRONG_SIZE)
		fprintf(out, "its frames have %" PRIu32 " bytes of data", detail);
	else if (loss != LINMOT_LOSS_LEFT_STATE && loss != LINMOT_LOSS_REFUSED)
		return;
	else if (!detail)
		fputs("it took the connection, but no cyclic frame came", out);
	else if (offset == LINMOT_PROFINET_NO_OFFSET)
		fprintf(out, "its data status is %02" PRIX32 "h", detail >> 16);
	else
		fprintf(out, "the IOPS or IOCS in byte %u of its data is bad", offset);
}

void pn_print_alarm(FILE *out, const struct drive *drive, const void *data, size_t size)
{
	const struct pn_alarm *alarm = data;

	if (size != sizeof(*alarm))
		return;
	fprintf(out, "alarm %04Xh", alarm->type);
	if (alarm->type < ARRAY_SIZE(alarm_types) && alarm_types[alarm->type])
		fprintf(out, " (%s)", alarm_types[alarm->type]);
	fputs(" of ", out);
	pn_print_diagnosis(out, &alarm->diagnosis);
}

static const char *const error_texts[BUS_ERROR_CODES] = {
	[0xc1 - BUS_ERROR_FIRST] = "the PROFINET interface does not support this drive",
	[0xc2 - BUS_ERROR_FIRST] = "invalid MAC ID",
	[0xc3 - BUS_ERROR_FIRST] = "the PROFINET connection was lost",
};

const char *pn_error_text(const struct drive *drive, unsigned int index)
{
	return error_texts[index];
}
