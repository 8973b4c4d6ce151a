// SPDX-License-Identifier: GPL-2.0-or-later
/* A result as JSON, or as lines and tables for people. */
#include <ctype.h>
#include <string.h>
#include <sys/param.h>

#include "common/escape.h"
#include "linmotctl/ctl_private.h"

#define COLUMNS_MAX 32
#define CELL_SIZE   1024

static bool is_table(json_object *value)
{
	return json_object_is_type(value, json_type_array) &&
	       json_object_is_type(json_object_array_get_idx(value, 0), json_type_object);
}

static void append_plain(char cell[CELL_SIZE], json_object *value)
{
	size_t length = strlen(cell);
	json_object *element;
	const char *text;

	if (json_object_is_type(value, json_type_array)) {
		json_for_each(element, value) {
			length = strlen(cell);
			snprintf(cell + length, CELL_SIZE - length, "%s", length ? ", " : "");
			append_plain(cell, element);
		}
		return;
	}
	if (json_object_is_type(value, json_type_boolean))
		text = json_object_get_boolean(value) ? "yes" : "no";
	else
		text = json_object_get_string(value) ?: "";
	linmot_escape_text(cell + length, CELL_SIZE - length, text, strlen(text));
}

static const char *cell_of(char cell[CELL_SIZE], json_object *value)
{
	cell[0] = '\0';
	append_plain(cell, value);
	return cell[0] ? cell : "-";
}

static int width_of(const char *text)
{
	int width = 0;

	for (; *text; text++)
		width += (*text & 0xc0) != 0x80;
	return width;
}

struct column {
	const char *key;
	int width;
};

static size_t measure_table(json_object *rows, struct column columns[COLUMNS_MAX])
{
	char cell[CELL_SIZE];
	size_t count = 0, i;
	json_object *row;

	json_for_each(row, rows) {
		if (!json_object_is_type(row, json_type_object))
			continue;
		json_object_object_foreach(row, key, value) {
			for (i = 0; i < count && strcmp(columns[i].key, key) != 0; i++)
				;
			if (i == COLUMNS_MAX)
				continue;
			if (i == count)
				columns[count++] = (struct column){ key, width_of(key) };
			columns[i].width = MAX(columns[i].width, width_of(cell_of(cell, value)));
		}
	}
	return count;
}

/* Without @row, the heading. */
static void print_row(FILE *out, int indent, const struct column *columns, size_t count,
		      json_object *row)
{
	char cell[CELL_SIZE];

	for (size_t i = 0; i < count; i++) {
		const char *text = cell;

		if (row) {
			text = cell_of(cell, json_member(row, columns[i].key));
		} else {
			linmot_escape_text(cell, sizeof(cell), columns[i].key,
					   strlen(columns[i].key));
			for (char *c = cell; *c; c++)
				*c = toupper((unsigned char)*c);
		}
		fprintf(out, "%*s%s", indent, "", text);
		indent = columns[i].width - width_of(text) + 2;
	}
	fputc('\n', out);
}

static void print_value(FILE *out, int indent, json_object *value);

static void print_members(FILE *out, int indent, json_object *object)
{
	char cell[CELL_SIZE];
	int width = 0;

	json_object_object_foreach(object, measured, unused)
		width = MAX(width, width_of(measured));
	(void)unused;
	json_object_object_foreach(object, key, value) {
		fprintf(out, "%*s", indent, "");
		linmot_escape_print(out, key);
		if (json_object_is_type(value, json_type_object) || is_table(value)) {
			fputs(":\n", out);
			print_value(out, indent + 2, value);
		} else {
			fprintf(out, ":%*s%s\n", width - width_of(key) + 1, "",
				cell_of(cell, value));
		}
	}
}

static void print_value(FILE *out, int indent, json_object *value)
{
	struct column columns[COLUMNS_MAX];
	char cell[CELL_SIZE];
	json_object *row;

	if (json_object_is_type(value, json_type_object)) {
		print_members(out, indent, value);
	} else if (is_table(value)) {
		size_t count = measure_table(value, columns);

		print_row(out, indent, columns, count, NULL);
		json_for_each(row, value)
			print_row(out, indent, columns, count, row);
	} else if (json_object_is_type(value, json_type_array)) {
		json_for_each(row, value)
			fprintf(out, "%s\n", cell_of(cell, row));
	} else {
		fprintf(out, "%s\n", cell_of(cell, value));
	}
}

void print_text(FILE *out, json_object *value)
{
	print_value(out, 0, value);
}

void ctl_print(struct ctl *ctl, json_object *value)
{
	const int flags = JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED |
			  JSON_C_TO_STRING_NOSLASHESCAPE;

	if (ctl_wants_json(ctl))
		puts(json_object_to_json_string_ext(value, flags));
	else
		print_text(stdout, value);
	json_object_put(value);
}
