/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a device reports of its faults, in an alarm or in the diagnosis record. */
#ifndef LINMOTD_PROFINET_DIAGNOSIS_H
#define LINMOTD_PROFINET_DIAGNOSIS_H

#include "bus/profinet/wire.h"

enum pn_diagnosis_kind {
	PN_DIAGNOSIS_OTHER,
	PN_DIAGNOSIS_DRIVE, /* a warn word and an error code */
	PN_DIAGNOSIS_CHANNEL, /* one of the standard's channel errors */
};

struct pn_diagnosis {
	enum pn_diagnosis_kind kind;
	uint16_t slot;
	uint16_t subslot;
	uint16_t structure; /* 0 if there is none */
	uint16_t warn_word;
	uint16_t error_code; /* the drive's, or the channel's error type */
};

/* Fills all but the slot and subslot from @item, which starts at its structure identifier. */
void pn_diagnosis_parse(struct pn_reader item, struct pn_diagnosis *diagnosis);

/* Takes the next entry of a diagnosis record. False at its end, or if @record has failed. */
bool pn_diagnosis_next(struct pn_reader *record, struct pn_diagnosis *diagnosis);

#endif
