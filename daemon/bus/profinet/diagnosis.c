// SPDX-License-Identifier: GPL-2.0-or-later
#include "bus/profinet/diagnosis.h"

#define BLOCK_DIAGNOSIS	 0x0010
#define VERSION_WITH_API 0x0101

#define STRUCTURE_CHANNEL	    0x8000 /* all below are the maker's own */
#define STRUCTURE_EXTENDED_CHANNEL  0x8002
#define STRUCTURE_QUALIFIED_CHANNEL 0x8003
#define STRUCTURE_MAINTENANCE	    0x8100

/*
 * Chapter 8 of the manual has 12 bytes that end with the two words, and calls the first ones the
 * standard's. It does not say how many of those a structure holds, so the words count from the end.
 */
#define DRIVE_SIZE_MAX 12
#define WORDS_SIZE     4

void pn_diagnosis_parse(struct pn_reader item, struct pn_diagnosis *diagnosis)
{
	uint16_t structure = pn_get16(&item);
	struct pn_reader maintenance;

	if (structure == STRUCTURE_MAINTENANCE) {
		pn_get_block(&item, &maintenance, NULL);
		structure = pn_get16(&item);
	}
	*diagnosis = (struct pn_diagnosis){ .slot = diagnosis->slot,
					    .subslot = diagnosis->subslot,
					    .structure = structure };

	if (structure < STRUCTURE_CHANNEL && item.left >= WORDS_SIZE &&
	    item.left <= DRIVE_SIZE_MAX) {
		pn_get_part(&item, item.left - WORDS_SIZE);
		diagnosis->warn_word = pn_get16(&item);
		diagnosis->error_code = pn_get16(&item);
		diagnosis->kind = PN_DIAGNOSIS_DRIVE;
	} else if (structure == STRUCTURE_CHANNEL || structure == STRUCTURE_EXTENDED_CHANNEL ||
		   structure == STRUCTURE_QUALIFIED_CHANNEL) {
		pn_get32(&item); /* the channel and its properties */
		diagnosis->error_code = pn_get16(&item);
		diagnosis->kind = item.failed ? PN_DIAGNOSIS_OTHER : PN_DIAGNOSIS_CHANNEL;
	}
}

bool pn_diagnosis_next(struct pn_reader *record, struct pn_diagnosis *diagnosis)
{
	struct pn_reader body;
	uint16_t type, version;

	do
		type = pn_get_block(record, &body, &version);
	while (type && type != BLOCK_DIAGNOSIS);
	if (!type)
		return false;
	if (version >= VERSION_WITH_API)
		pn_get32(&body);
	diagnosis->slot = pn_get16(&body);
	diagnosis->subslot = pn_get16(&body);
	pn_get32(&body); /* the channel and its properties */
	pn_diagnosis_parse(body, diagnosis);
	record->failed = body.failed;
	return !record->failed;
}
