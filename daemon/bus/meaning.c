// SPDX-License-Identifier: GPL-2.0-or-later
#include <inttypes.h>

#include "bus/meaning.h"

static const struct meaning aborts[] = {
	{ 0x05040000, "timed out" },
	{ 0x05040001, "unknown command" },
	{ 0x06010000, "access not supported" },
	{ 0x06010001, "the object is write-only" },
	{ 0x06010002, "the object is read-only" },
	{ 0x06020000, "no such object" },
	{ 0x06040041, "the object cannot be mapped" },
	{ 0x06040042, "the mapping is too long" },
	{ 0x06070010, "wrong length" },
	{ 0x06070012, "too long" },
	{ 0x06070013, "too short" },
	{ 0x06090011, "no such sub-index" },
	{ 0x06090030, "value out of range" },
	{ 0x06090031, "value too high" },
	{ 0x06090032, "value too low" },
	{ 0x08000000, "general error" },
	{ 0x08000022, "not in this state" },
	{},
};

void print_meaning(FILE *out, const struct meaning *texts, uint32_t number)
{
	for (; texts->text; texts++) {
		if (texts->number == number)
			fprintf(out, " (%s)", texts->text);
	}
}

void sdo_abort_print(FILE *out, uint32_t code)
{
	fprintf(out, "SDO abort %08" PRIX32 "h", code);
	print_meaning(out, aborts, code);
}
