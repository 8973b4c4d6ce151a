// SPDX-License-Identifier: GPL-2.0-or-later
/* The header, and the framing of objects. */
#include <errno.h>
#include <string.h>

#include "formats/input.h"
#include "formats/pvl_reader.h"

#define NOTES_MAX 64

const char *const pvl_part_names[] = { "Parameters", "Curves", "CommandTable", NULL };

/* Reading cuts the lines up, so a foreign object is copied from @original. */
static int keep_foreign(struct pvl_reader *reader, const char *type, const char *original,
			FILE *foreign)
{
	size_t start = reader->text->next - reader->text->data;
	int ret;

	if (reader->setup->foreign_notes.count == NOTES_MAX)
		return input_fail(reader->line, "more than %d objects of unknown types", NOTES_MAX);
	ret = notes_add(&reader->setup->foreign_notes,
			"line %u: the object of the unknown type '%.40s' is not used", reader->line,
			type);
	if (ret)
		return ret;
	do
		ret = pvl_next_in_object(reader);
	while (ret > 0);
	if (ret)
		return ret;

	fprintf(foreign, "@StartObject,%s\n", type);
	fwrite(original + start, 1, reader->text->next - reader->text->data - start, foreign);
	if (reader->text->next[0] == '\0' && original[reader->text->size - 1] != '\n')
		fputc('\n', foreign);
	return 0;
}

static int read_object(struct pvl_reader *reader, const char *original, FILE *foreign)
{
	static const struct {
		const char *type;
		int (*read)(struct pvl_reader *reader);
	} readers[] = {
		{ "Parameter", pvl_read_parameters },
		{ "Curve", pvl_read_curve },
		{ "TableEntry", pvl_read_entry },
	};
	const char *type = pvl_field(reader);

	reader->object_line = reader->line;
	for (size_t i = 0; i < ARRAY_SIZE(readers); i++)
		if (!strcasecmp(type, readers[i].type))
			return readers[i].read(reader);
	return keep_foreign(reader, type, original, foreign);
}

static int read_version(struct pvl_reader *reader, uint32_t known)
{
	uint32_t version = 0;
	int err = pvl_decimal(reader, 1, UINT32_MAX, &version);

	if (!err && version > known)
		return input_fail(reader->line,
				  "%s is %u, but this release reads up to %u; use a newer one",
				  reader->first, version, known);
	return err;
}

static int read_complete(struct pvl_reader *reader)
{
	if (!reader->setup->is_backup)
		return input_fail(reader->line, "@Complete needs @BackupVersion before it");

	for (const char *name = pvl_field(reader); *name; name = pvl_field(reader)) {
		size_t bit = 0;

		while (pvl_part_names[bit] && strcasecmp(pvl_part_names[bit], name) != 0)
			bit++;
		if (!pvl_part_names[bit])
			return input_fail(reader->line,
					  "'%.40s' is none of Parameters, Curves and CommandTable",
					  name);
		reader->setup->complete |= 1U << bit;
	}
	return 0;
}

static int read_header_line(struct pvl_reader *reader)
{
	static const char *const inside_objects[] = { "EndObject", "StartData", "EndData",
						      "StartInfo", "EndInfo" };
	struct setup *setup = reader->setup;

	for (size_t i = 0; i < ARRAY_SIZE(inside_objects); i++)
		if (reader->first[0] != '@' || pvl_is(reader, inside_objects[i]))
			return input_fail(
				reader->line,
				"'%.40s' is outside any object; a @StartObject is missing",
				reader->first);

	if (pvl_is(reader, "FormatVersion"))
		return read_version(reader, PVL_FORMAT_VERSION);
	if (pvl_is(reader, "BackupVersion")) {
		setup->is_backup = true;
		return read_version(reader, PVL_BACKUP_VERSION);
	}
	if (pvl_is(reader, "Complete"))
		return read_complete(reader);
	if (pvl_is(reader, "NotCovered") && setup->gaps.count < NOTES_MAX)
		return notes_add(&setup->gaps, "%.300s", pvl_text(reader));
	if (pvl_is(reader, "Model"))
		snprintf(setup->model, sizeof(setup->model), "%s", pvl_text(reader));
	else if (pvl_is(reader, "Serial"))
		snprintf(setup->serial, sizeof(setup->serial), "%s", pvl_text(reader));
	return 0;
}

static int read_lines(struct pvl_reader *reader, const char *original, FILE *foreign)
{
	bool any_object = false;
	int err = 0;

	/* Whatever stands above the first keyword is a title. */
	do {
		if (!pvl_next_line(reader))
			return input_fail(0, "no PVL file: it lacks the line @FileType,PVL");
	} while (reader->first[0] != '@');
	if (!pvl_is(reader, "FileType") || strcasecmp(pvl_field(reader), "PVL") != 0)
		return input_fail(reader->line, "no PVL file: it must start with @FileType,PVL");

	while (!err && pvl_next_line(reader)) {
		if (pvl_is(reader, "EndBackup") && !reader->setup->is_backup)
			return input_fail(reader->line,
					  "@EndBackup needs @BackupVersion; the header is damaged");
		if (pvl_is(reader, "EndBackup"))
			return pvl_next_line(reader) ?
				       input_fail(reader->line, "text after @EndBackup") :
				       0;
		any_object |= pvl_is(reader, "StartObject");
		err = pvl_is(reader, "StartObject") ? read_object(reader, original, foreign) :
						      read_header_line(reader);
	}
	if (!err && (reader->setup->is_backup || !any_object))
		return input_fail(reader->line, "the file is cut off: %s",
				  reader->setup->is_backup ? "a backup ends with @EndBackup" :
							     "it holds no object");
	return err;
}

bool pvl_detect(const struct linmot_text *text)
{
	return strcasestr(text->data, "@FileType") || strcasestr(text->data, "@StartObject");
}

int pvl_read(struct linmot_text *text, struct setup **result)
{
	__autofree char *original = strdup(text->data);

	__autosetup struct setup *setup = setup_new();
	struct pvl_reader reader = { text, setup };
	size_t foreign_size;
	FILE *foreign;
	int err;

	if (!setup || !original)
		return -ENOMEM;
	foreign = open_memstream(&setup->foreign, &foreign_size);
	if (!foreign)
		return -ENOMEM;
	err = read_lines(&reader, original, foreign);
	if (fclose(foreign) && !err)
		err = -ENOMEM;
	err = err ?: setup_sort(setup);
	if (err)
		return err;

	*result = setup;
	setup = NULL;
	return 0;
}

int pvl_parse(const void *bytes, size_t size, struct setup **setup)
{
	__autotext struct linmot_text text = {};

	return input_decode(&text, bytes, size) ?: pvl_read(&text, setup);
}
