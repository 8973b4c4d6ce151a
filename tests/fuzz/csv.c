// SPDX-License-Identifier: GPL-2.0-or-later
/* What the CSV reader takes as a curve is written, and then reads back as the same. */
#include "formats/curve_csv.h"
#include "formats/input.h"
#include "fuzz/fuzz.h"

static int parse(const void *data, size_t size, struct curve **curve)
{
	__autotext struct linmot_text text = {};

	return input_decode(&text, data, size) ?: curve_csv_read(&text, curve);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	__autofree struct curve *first = NULL, *second = NULL;
	__autofree char *text = NULL;
	FILE *out;

	if (parse(data, size, &first))
		return 0;
	out = open_memstream(&text, &size);
	fuzz_assert(!curve_csv_write(out, first) && !fclose(out));
	fuzz_assert(!parse(text, size, &second) && curve_equal(first, second));
	return 0;
}
