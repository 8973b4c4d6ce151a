// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "common/bytes.h"
#include "common/escape.h"
#include "formats/pvl.h"

/* For text that only people read: a spreadsheet takes it as one cell, and as no formula. */
static void write_remark(FILE *out, const char *keyword, const char *text)
{
	if (!text[0])
		return;
	fprintf(out, "@%s,", keyword);
	linmot_escape_csv(out, text);
	fputc('\n', out);
}

static void write_header(FILE *out, const struct setup *setup)
{
	fprintf(out, "@FileType,PVL\n@FormatVersion,%d\n", PVL_FORMAT_VERSION);
	if (!setup->is_backup)
		return;

	fprintf(out, "@BackupVersion,%d\n", PVL_BACKUP_VERSION);
	write_remark(out, "Model", setup->model);
	write_remark(out, "Serial", setup->serial);
	fputs("@Complete", out);
	for (size_t bit = 0; pvl_part_names[bit]; bit++)
		if (setup->complete & 1U << bit)
			fprintf(out, ",%s", pvl_part_names[bit]);
	fputc('\n', out);
	for (size_t i = 0; i < setup->gaps.count; i++)
		write_remark(out, "NotCovered", setup->gaps.lines[i]);
}

static void write_layer(FILE *out, const struct setup *setup, enum layer layer)
{
	const struct tree *tree = &setup->trees[layer];
	bool any = tree->known;

	for (size_t i = 0; i < setup->parameter_count; i++)
		any |= setup->parameters[i].layer == layer;
	if (!any)
		return;

	fputs("\n@StartObject,Parameter\n", out);
	if (layer != LAYER_UNKNOWN)
		fprintf(out, "@TreeLayer,%d\n", layer);
	if (tree->known)
		fprintf(out, "@TreeID,%u\n@MainVersion,%u\n@SubVersion,%u\n", tree->id,
			tree->main_version, tree->sub_version);
	fputs("@StartData\n@Col1:UPID,@Col2:Value,@Col3:Caption\n", out);
	for (size_t i = 0; i < setup->parameter_count; i++) {
		const struct setup_parameter *parameter = &setup->parameters[i];

		if (parameter->layer == layer)
			fprintf(out, "%04X,%08X,%s\n", parameter->upid, parameter->value,
				parameter->caption ?: "");
	}
	fputs("@EndData\n@EndObject\n", out);
}

static void write_words(FILE *out, const char *block, const uint8_t *bytes, size_t size)
{
	fprintf(out, "@Start%s\n@Col1:Value\n", block);
	for (size_t i = 0; i < size; i += 4)
		fprintf(out, "%08Xh\n", linmot_get_le32(bytes + i));
	fprintf(out, "@End%s\n", block);
}

static void write_curve(FILE *out, const struct curve *curve)
{
	char name[CURVE_NAME_SIZE + 1];

	curve_name(curve, name);
	fputs("\n@StartObject,Curve\n", out);
	write_remark(out, "CurveName", name);
	fprintf(out, "@CurveID,%u\n@InfoBlockByteSize,%d\n@DataBlockByteSize,%u\n", curve->id,
		CURVE_INFO_SIZE, 4U * curve->count);
	write_words(out, "Info", curve->info, sizeof(curve->info));
	fputs("@StartData\n@Col1:Value\n", out);
	for (size_t i = 0; i < curve->count; i++)
		fprintf(out, "%08Xh\n", (uint32_t)curve->points[i]);
	fputs("@EndData\n@EndObject\n", out);
}

/* Whether pvl_text() gives @name back, and a spreadsheet leaves it alone. */
static bool survives_as_text(const char *name)
{
	return !name[0] || (!strchr(" =+-@", name[0]) && name[strlen(name) - 1] != ' ' &&
			    !strpbrk(name, "\",;") && !strstr(name, "\u00a0"));
}

static void write_entry(FILE *out, unsigned int id, const struct entry *entry)
{
	char raw[ENTRY_NAME_SIZE + 1], name[LINMOT_ESCAPED_SIZE(ENTRY_NAME_SIZE)];
	char command[LINMOT_COMMAND_TEXT_SIZE];
	struct entry again;

	entry_name(entry, raw);
	linmot_escape_text(name, sizeof(name), raw, sizeof(raw));
	entry_command(entry, command);

	fprintf(out, "\n@StartObject,TableEntry\n@EntryID,%u\n", id);
	if (survives_as_text(name) && !entry_make(&again, name, entry_next(entry), command, NULL) &&
	    entry_equal(entry, &again)) {
		if (name[0])
			fprintf(out, "@Name,%s\n", name);
		fprintf(out, "@Command,%s\n", command);
		if (entry_next(entry))
			fprintf(out, "@Next,%u\n", entry_next(entry));
	} else {
		fprintf(out, "# %s\n", command);
		write_words(out, "Data", entry->bytes, ENTRY_SIZE);
	}
	fputs("@EndObject\n", out);
}

int pvl_format(const struct setup *setup, char **text, size_t *size)
{
	FILE *out = open_memstream(text, size);
	long header_end;
	int failed;

	if (!out)
		return -ENOMEM;

	write_header(out, setup);
	header_end = ftell(out);
	for (enum layer layer = LAYER_UNKNOWN; layer <= LAYER_LAST; layer++)
		write_layer(out, setup, layer);
	for (unsigned int id = 1; id <= CURVE_ID_MAX; id++)
		if (setup->curves.by_id[id])
			write_curve(out, setup->curves.by_id[id]);
	for (unsigned int id = 1; id <= ENTRY_ID_MAX; id++)
		if (setup->table.by_id[id].present)
			write_entry(out, id, &setup->table.by_id[id]);
	if (setup->foreign && setup->foreign[0])
		fprintf(out, "\n%s", setup->foreign);
	if (setup->is_backup)
		fputs("\n@EndBackup\n", out);
	/* A file without any object would be taken for one that was cut off. */
	if (ftell(out) == header_end)
		fputs("\n@StartObject,Parameter\n@EndObject\n", out);

	failed = ferror(out);
	if (fclose(out) || failed) {
		free(*text);
		*text = NULL;
		return -ENOMEM;
	}
	return 0;
}
