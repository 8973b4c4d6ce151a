// SPDX-License-Identifier: GPL-2.0-or-later
/* PVL files. The vendor samples hold the values of figures 12 and 13 of the configuration manual. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/failure.h"
#include "common/file.h"
#include "formats/input.h"
#include "formats/pvl.h"
#include "services/backup.h"

/* Last, because it has a macro named fail. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>

static char *sample(const char *name)
{
	char path[64], *text;
	size_t size;

	snprintf(path, sizeof(path), "tests/samples/%s", name);
	assert_int_equal(linmot_file_read(path, INPUT_SIZE_MAX, (void **)&text, &size), 0);
	return text;
}

static struct setup *parse(const char *text)
{
	struct setup *setup;

	if (pvl_parse(text, strlen(text), &setup))
		fail_msg("%s", failure_text(-EILSEQ));
	return setup;
}

static char *print(const struct setup *setup)
{
	size_t size;
	char *text;

	assert_int_equal(pvl_format(setup, &text, &size), 0);
	return text;
}

static char *replaced(const char *text, const char *old, const char *new)
{
	size_t size;
	char *result;
	FILE *out = open_memstream(&result, &size);

	assert_non_null(strstr(text, old));
	for (const char *found; (found = strstr(text, old)); text = found + strlen(old))
		fprintf(out, "%.*s%s", (int)(found - text), text, new);
	fputs(text, out);
	fclose(out);
	return result;
}

static void test_figure_12(void **state)
{
	__autofree char *text = sample("vendor-parameters.pvl");

	__autosetup struct setup *setup = parse(text);
	static const struct setup_parameter expected[] = {
		[0] = { 0x03e9, LAYER_OS, 0x6f43794d },	 [1] = { 0x03ea, LAYER_OS, 0x6f72746e },
		[2] = { 0x03eb, LAYER_OS, 0x72656c6c },	 [7] = { 0x03f0, LAYER_OS, 0x00000000 },
		[8] = { 0x03f3, LAYER_OS, 0x78412058 },	 [9] = { 0x03f4, LAYER_OS, 0x4c207369 },
		[10] = { 0x03f5, LAYER_OS, 0x00746665 }, [16] = { 0x1194, LAYER_MC, 0x00000002 },
	};

	assert_int_equal(setup->parameter_count, ARRAY_SIZE(expected));
	for (size_t i = 0; i < ARRAY_SIZE(expected); i++) {
		assert_int_equal(setup->parameters[i].value, expected[i].value);
		if (!expected[i].upid)
			continue;
		assert_int_equal(setup->parameters[i].upid, expected[i].upid);
		assert_int_equal(setup->parameters[i].layer, expected[i].layer);
	}
	assert_int_equal(setup->trees[LAYER_OS].id, 1);
	assert_int_equal(setup->trees[LAYER_MC].id, 4612);
	assert_int_equal(setup->trees[LAYER_MC].main_version, 3);
	assert_false(setup->trees[LAYER_INTERFACE].known || setup->complete);
}

static void test_figure_13(void **state)
{
	static const int32_t points[] = { 0,	   0x75ca,  0x1c8f2, 0x3d090, 0x64df8,
					  0x8f448, 0xb71b0, 0xd794e, 0xecc76, 0xf4240 };
	__autofree char *text = sample("vendor-curve.pvl"), *again = NULL;
	__autosetup struct setup *setup = parse(text);
	__autofree struct curve *made = NULL;
	const struct curve *curve = setup->curves.by_id[23];

	assert_int_equal(curve->count, 10);
	assert_memory_equal(curve->points, points, sizeof(points));
	again = print(setup);
	assert_string_equal(again, text);

	/* Ours has the same info block, up to the wizard's part. */
	assert_int_equal(curve_new(CURVE_TIME, 0x4e20, 10, &made), 0);
	assert_int_equal(curve_set_name(made, "Example_Curve"), 0);
	curve_set_id(made, 23);
	assert_memory_equal(made->info, curve->info, 40);
}

static void test_backup_version_1(void **state)
{
	static const uint8_t entry[ENTRY_SIZE] = {
		0x01, 0xa7, 0x02, 0x00, 0x00,	      0x01, 0x20, 0xa1, 0x07,
		0x00, 0x40, 0x42, 0x0f, 0x00,	      0x40, 0x42, 0x0f, 0x00,
		0x40, 0x42, 0x0f, 0x00, [0x26] = 'o', 'u',  't',
	};
	__autofree char *text = sample("backup-1.pvl"), *again = NULL;
	__autosetup struct setup *setup = parse(text);

	assert_int_equal(setup->complete, PART_PARAMETERS | PART_CURVES | PART_TABLE);
	assert_int_equal((int32_t)setup->parameters[4].value, -125000);
	assert_int_equal(curve_set_count(&setup->curves), 1);
	assert_int_equal(entry_set_count(&setup->table), 3);
	assert_memory_equal(setup->table.by_id[1].bytes, entry, ENTRY_SIZE);
	assert_int_equal(entry_next(&setup->table.by_id[2]), 0);
	again = print(setup);
	assert_string_equal(again, text);
}

static void test_forms_read_alike(void **state)
{
	static const char *const changes[][2] = {
		{ "\n", "\r\n" },
		{ "\n", "\n\n" },
		{ "\n", ",,,\n" },
		{ ",", " , " },
		{ ",", ";" },
		{ ",", "\t" },
		{ "h\n", "\n" },
		{ "\n000", "\n0x000" },
		{ "@FileType", "\xef\xbb\xbfLeft axis\n@filetype" },
		{ "@StartObject,Curve", "@STARTOBJECT,curve\n@Colour,red" },
		{ "13A6,00000BB8,", "0x13a6,bb8H,Current, maximal (\265A),3 A" },
		{ "13A6,00000BB8,", "\"13A6\",\"00000BB8\"\n13A6,BB8" },
	};
	__autofree char *clean = sample("backup-1.pvl");

	for (size_t i = 0; i < ARRAY_SIZE(changes); i++) {
		__autofree char *base = replaced(clean, "h\n", i == 7 ? "\n" : "h\n");
		__autofree char *text = replaced(base, changes[i][0], changes[i][1]);
		__autosetup struct setup *setup = parse(text);
		__autofree char *again = print(setup);

		assert_string_equal(again, clean);
	}
}

static void test_refusals_name_line_and_cause(void **state)
{
	static const char *const changes[][3] = {
		{ "@FileType,PVL", "@FileType,LMC", "line 1: no PVL file" },
		{ "@FormatVersion,1", "@FormatVersion,2", "line 2: @FormatVersion is 2" },
		{ "@BackupVersion,1", "@BackupVersion,2", "line 3: @BackupVersion is 2" },
		{ ",CommandTable", ",Table", "line 6: 'Table' is none of" },
		{ "@TreeLayer,2", "@TreeLayer,5", "line 22: @TreeLayer must be" },
		{ "@TreeLayer,2", "@TreeLayer,1", "line 21: layer 1 has another tree" },
		{ "@TreeID,4612", "", "line 21: the object needs all of" },
		{ "@Col1:UPID,@Col2:Value", "@Col1:Value,@Col2:UPID", "line 14: the column UPID" },
		{ "00000BB8", "100000BB8", "line 28: 100000BB8 does not fit 32 bits" },
		{ "00000BB8", "3.00E+03", "line 28: '3.00E+03' is not a hexadecimal" },
		{ "00000BB8", "", "line 28: a value is missing" },
		{ "13A6,", "113A6,", "line 28: 113A6 does not fit 16 bits" },
		{ "146E,", "13A6,", "line 29: UPID 13A6h has another value in line 28" },
		{ "17B8,\n@EndData", "17B8,", "line 30: @EndData is missing" },
		{ "@CurveID,23", "@CurveID,101", "line 35: @CurveID must be" },
		{ "@CurveID,23", "@CurveID,22", "line 71: the info block of curve 22 gives" },
		{ "000075CAh\n", "", "line 70: the curve has 9 points" },
		{ "00000065h\n", "", "line 57: a curve's info block has 18 words, not 17" },
		{ "target_pos=50mm", "target_pos=50", "line 77: target_pos cannot be" },
		{ "@Next,2", "@Nxt,2", "line 78: '@Nxt' does not belong" },
		{ "@Next,2", "@Next,0\n@Next,2", "line 79: '@Next' does not belong" },
		{ "@Next,2", "@Name,again", "line 78: '@Name' does not belong" },
		{ "@Next,2", "@EntryID,9", "line 78: '@EntryID' does not belong" },
		{ "@EntryID,2\n", "@EntryID,1\n", "line 81: entry 1 is in the file twice" },
		{ "FFFFA701h", "FFFFA702h", "line 107: the entry has version A702h" },
		{ "@EndBackup", "@EndBackup\n@FileType,PVL", "line 111: text after" },
	};
	__autofree char *clean = sample("backup-1.pvl");

	for (size_t i = 0; i < ARRAY_SIZE(changes); i++) {
		__autofree char *text = replaced(clean, changes[i][0], changes[i][1]);
		struct setup *setup;

		assert_int_equal(pvl_parse(text, strlen(text), &setup), -EILSEQ);
		if (strncmp(failure_text(-EILSEQ), changes[i][2], strlen(changes[i][2])) != 0)
			fail_msg("'%s' instead of '%s'", failure_text(-EILSEQ), changes[i][2]);
	}
}

static void test_a_backup_cut_anywhere_is_refused(void **state)
{
	__autofree char *text = sample("backup-1.pvl");
	struct setup *setup;

	for (size_t size = 0; size < strlen(text) - 1; size++)
		assert_int_equal(pvl_parse(text, size, &setup), -EILSEQ);
}

static void test_foreign_objects_are_kept_and_named(void **state)
{
	static const char text[] = "@FileType,PVL\n@FormatVersion,1\n\n"
				   "@StartObject,Scope\n@Channels,2\n1, 2\n@EndObject\n";
	__autosetup struct setup *setup = parse(text);
	__autofree char *again = print(setup);

	assert_string_equal(again, text);
	assert_string_equal(setup->foreign_notes.lines[0],
			    "line 4: the object of the unknown type 'Scope' is not used");
}

static void test_any_names_survive(void **state)
{
	static const char tricky[] = "ab ,;\"=@#\n\r\t\xa0\xe4\xc3\x1b\\";
	unsigned int seed = 1;

	for (int round = 0; round < 500; round++) {
		__autosetup struct setup *setup = setup_new(), *again = NULL;
		__autofree char *text = NULL;
		struct entry *entry = &setup->table.by_id[7];
		struct curve **curve = &setup->curves.by_id[3];

		assert_int_equal(entry_make(entry, "", round % 3, "0x0100", NULL), 0);
		assert_int_equal(curve_new(CURVE_CAM, 1, 2, curve), 0);
		curve_set_id(*curve, 3);
		for (int i = 0; i <= round % 4; i++)
			(*curve)->info[8 + i] = entry->bytes[0x26 + i] =
				tricky[rand_r(&seed) % (sizeof(tricky) - 1)];
		entry->bytes[4 + rand_r(&seed) % 34] = rand_r(&seed);

		text = print(setup);
		again = parse(text);
		assert_true(entry_equal(entry, &again->table.by_id[7]));
		assert_true(curve_equal(*curve, again->curves.by_id[3]));
	}
}

static void test_compatibility_rules(void **state)
{
	const struct tree drive = { true, 4612, 3, 2 };

	assert_int_equal(tree_check(LAYER_MC, &drive, &drive), 0);
	assert_int_equal(tree_check(LAYER_MC, &(struct tree){ true, 4612, 3, 1 }, &drive), 0);
	assert_int_equal(tree_check(LAYER_MC, &(struct tree){ true, 4612, 3, 3 }, &drive),
			 -EMEDIUMTYPE);
	assert_int_equal(tree_check(LAYER_MC, &(struct tree){ true, 4612, 2, 2 }, &drive),
			 -EMEDIUMTYPE);
	assert_int_equal(tree_check(LAYER_MC, &(struct tree){ true, 4613, 3, 2 }, &drive),
			 -EMEDIUMTYPE);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_figure_12),
		cmocka_unit_test(test_figure_13),
		cmocka_unit_test(test_backup_version_1),
		cmocka_unit_test(test_forms_read_alike),
		cmocka_unit_test(test_refusals_name_line_and_cause),
		cmocka_unit_test(test_a_backup_cut_anywhere_is_refused),
		cmocka_unit_test(test_foreign_objects_are_kept_and_named),
		cmocka_unit_test(test_any_names_survive),
		cmocka_unit_test(test_compatibility_rules),
	};

	return cmocka_run_group_tests_name("pvl", tests, NULL, NULL);
}
