// SPDX-License-Identifier: GPL-2.0-or-later
/* What the PVL reader takes is written, and then reads back as the same. */
#include <string.h>

#include "formats/pvl.h"
#include "fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	__autofree char *text = NULL;

	__autosetup struct setup *first = NULL, *second = NULL;

	if (pvl_parse(data, size, &first))
		return 0;
	fuzz_assert(!pvl_format(first, &text, &size));
	fuzz_assert(!pvl_parse(text, size, &second));

	fuzz_assert(first->complete == second->complete);
	fuzz_assert(first->parameter_count == second->parameter_count);
	for (size_t i = 0; i < first->parameter_count; i++)
		fuzz_assert(first->parameters[i].upid == second->parameters[i].upid &&
			    first->parameters[i].value == second->parameters[i].value);
	for (size_t id = 1; id <= CURVE_ID_MAX; id++)
		fuzz_assert(curve_equal(first->curves.by_id[id], second->curves.by_id[id]));
	fuzz_assert(!memcmp(&first->table, &second->table, sizeof(first->table)));
	return 0;
}
