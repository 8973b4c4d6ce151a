// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/csv.h"
#include "common/number.h"

#define CELL_SIZE  64
#define DIGITS	   "0123456789"
#define SEPARATORS ",;\t|"

struct cursor {
	const char *next;
	unsigned int line;
	char separator;
};

struct row {
	char cells[LINMOT_CSV_CELLS_MAX][CELL_SIZE];
	bool too_long[LINMOT_CSV_CELLS_MAX];
	size_t count; /* up to the last cell that holds something */
	unsigned int line;
};

struct reader {
	struct linmot_csv *csv;
	struct linmot_problem *problem;
	struct cursor body;
	struct row row;
	size_t header_cells;
	int cell_of[LINMOT_CSV_CELLS_MAX]; /* by column; -1 if absent */
	char decimal_mark; /* 0 while no number has shown it */
};

/* Returns the cell's length, of which @cell holds what fits, or -EINVAL for an open quote. */
static ssize_t read_cell(struct cursor *at, char cell[CELL_SIZE])
{
	const char *blanks = at->separator == '\t' ? " " : " \t";
	const char *in = at->next + strspn(at->next, blanks);
	size_t length = 0, trimmed = 0;
	bool quoted = *in == '"';

	for (in += quoted; *in && (quoted || (*in != at->separator && *in != '\n')); in++) {
		if (quoted && *in == '"') {
			quoted = in[1] == '"';
			if (!quoted)
				continue;
			in++;
		}
		at->line += *in == '\n';
		if (!length && isspace((unsigned char)*in))
			continue;
		if (length < CELL_SIZE - 1)
			cell[length] = *in;
		length++;
		if (!isspace((unsigned char)*in))
			trimmed = length;
	}
	cell[trimmed < CELL_SIZE ? trimmed : CELL_SIZE - 1] = '\0';
	at->next = in;
	return quoted ? -EINVAL : (ssize_t)trimmed;
}

static int read_row(struct cursor *at, struct row *row, struct linmot_problem *problem)
{
	char cell[CELL_SIZE];

	row->line = at->line;
	row->count = 0;
	for (size_t i = 0;; i++, at->next++) {
		ssize_t length = read_cell(at, cell);

		if (length < 0)
			return linmot_problem_set(problem, row->line,
						  "a quote is never closed: is the file cut off?");
		if (i < LINMOT_CSV_CELLS_MAX) {
			memcpy(row->cells[i], cell, strlen(cell) + 1);
			row->too_long[i] = length >= CELL_SIZE;
		} else if (length) {
			return linmot_problem_set(problem, row->line, "more than %d columns",
						  LINMOT_CSV_CELLS_MAX);
		}
		if (length)
			row->count = i + 1;
		if (*at->next != at->separator)
			break;
	}
	at->next += *at->next == '\n';
	at->line++;
	return 0;
}

static void skip_line(struct cursor *at)
{
	at->next = strchrnul(at->next, '\n');
	at->next += *at->next == '\n';
	at->line++;
}

/* Returns 1 for a row that holds something, 0 at the end. */
static int next_row(struct reader *reader, struct cursor *at)
{
	while (*at->next) {
		int err;

		/* "#N/A" is a spreadsheet's failed cell, and no comment. */
		if (at->next[0] == '#' && !isupper((unsigned char)at->next[1])) {
			skip_line(at);
			continue;
		}
		err = read_row(at, &reader->row, reader->problem);
		if (err || reader->row.count)
			return err ?: 1;
	}
	return 0;
}

static bool copy_unit(struct linmot_csv_column *column, const char *in)
{
	size_t length = 0;

	in += strspn(in, "_ ([/-");
	if (!strncasecmp(in, "in ", 3))
		in += 3;
	for (; *in && *in != ')' && *in != ']'; in++) {
		bool micro = !strncmp(in, "\xc2\xb5", 2) || !strncmp(in, "\xce\xbc", 2);

		if (length == sizeof(column->unit) - 1)
			return false;
		if (*in != ' ')
			column->unit[length++] = micro ? 'u' : (char)tolower((unsigned char)*in);
		else if (length && isalpha((unsigned char)in[-1]) && isalpha((unsigned char)in[1]))
			column->unit[length++] = '_';
		in += micro;
	}
	column->unit[length] = '\0';
	return true;
}

/* m_s is m/s. */
static bool same_unit(const struct linmot_csv_column *one, const struct linmot_csv_column *other)
{
	const char *a = one->unit, *b = other->unit;

	for (; *a && *b; a++, b++)
		if (*a != *b && !(strchr("_/", *a) && strchr("_/", *b)))
			return false;
	return *a == *b;
}

static bool match_header(struct linmot_csv_column *column, const char *cell)
{
	cell += strspn(cell, "# ");
	for (const char *name = column->names; *name; name += *name == '|') {
		size_t length = strcspn(name, "|");

		if (!strncasecmp(cell, name, length) && strchr("_ ([/-", cell[length]) &&
		    !strpbrk(cell, SEPARATORS) && copy_unit(column, cell + length)) {
			snprintf(column->name, sizeof(column->name), "%.*s", (int)length, name);
			return true;
		}
		name += length;
	}
	return false;
}

/* Returns 1 if the row names all columns that are needed. */
static int take_header(struct reader *reader)
{
	const struct row *row = &reader->row;
	int twice = -1;

	for (size_t i = 0; i < reader->csv->column_count; i++) {
		struct linmot_csv_column *column = &reader->csv->columns[i];

		reader->cell_of[i] = -1;
		column->name[0] = column->unit[0] = '\0';
		for (size_t cell = 0; cell < row->count; cell++) {
			struct linmot_csv_column found = *column;

			if (!match_header(&found, row->cells[cell]))
				continue;
			if (reader->cell_of[i] >= 0)
				twice = (int)cell;
			reader->cell_of[i] = (int)cell;
			*column = found;
		}
		if (reader->cell_of[i] < 0 && !column->optional)
			return 0;
	}
	if (twice >= 0)
		return linmot_problem_set(
			reader->problem, row->line,
			"column '%s' says the same as an earlier one: remove or rename one of them",
			row->cells[twice]);
	reader->header_cells = row->count;
	reader->csv->header_line = row->line;
	return 1;
}

/* Measuring tools put the units in a row of their own. One that contradicts the header is data. */
static void take_units(struct reader *reader)
{
	struct linmot_csv_column *columns = reader->csv->columns, found[LINMOT_CSV_CELLS_MAX];
	struct cursor at = reader->body;
	bool any = false;

	if (next_row(reader, &at) <= 0)
		return;
	for (size_t i = 0; i < reader->csv->column_count; i++) {
		int cell = reader->cell_of[i];

		found[i] = (struct linmot_csv_column){};
		if (cell < 0 || (size_t)cell >= reader->row.count)
			continue;
		if (!copy_unit(&found[i], reader->row.cells[cell]))
			return;
		if (found[i].unit[0] &&
		    (columns[i].unit[0] ? !same_unit(&found[i], &columns[i]) :
					  !islower((unsigned char)found[i].unit[0])))
			return;
		any |= found[i].unit[0];
	}
	if (!any)
		return;

	for (size_t i = 0; i < reader->csv->column_count; i++)
		if (found[i].unit[0])
			memcpy(columns[i].unit, found[i].unit, sizeof(found[i].unit));
	reader->body = at;
}

static int find_header(struct reader *reader, const char *data)
{
	struct cursor line = { data, 1 };
	char wanted[128] = "";

	for (; *line.next && line.line <= LINMOT_CSV_TITLE_LINES_MAX + 1; skip_line(&line)) {
		for (const char *separator = SEPARATORS; *separator; separator++) {
			int found;

			reader->body = line;
			reader->body.separator = *separator;
			if (read_row(&reader->body, &reader->row, NULL))
				continue;
			found = take_header(reader);
			if (found > 0)
				take_units(reader);
			if (found)
				return found < 0 ? found : 0;
		}
	}

	for (size_t i = 0; i < reader->csv->column_count; i++) {
		const struct linmot_csv_column *column = &reader->csv->columns[i];
		size_t used = strlen(wanted);

		if (!column->optional)
			snprintf(wanted + used, sizeof(wanted) - used, "%s%.*s_UNIT",
				 used ? "," : "", (int)strcspn(column->names, "|"), column->names);
	}
	return linmot_problem_set(
		reader->problem, 1,
		"no header row: a line above the numbers must name the columns %s", wanted);
}

/* True if @digits start like 1,234,567 with @mark for the comma, and then have no more of it. */
static bool is_grouped(const char *digits, char mark)
{
	size_t length = strspn(digits, DIGITS);

	if (length < 1 || length > 3 || digits[0] == '0' || digits[length] != mark)
		return false;
	for (digits += length; *digits == mark; digits += 4)
		if (strspn(digits + 1, DIGITS) != 3)
			return false;
	return !strchr(digits, mark) && tolower((unsigned char)*digits) != 'e';
}

/* The decimal mark that this number proves its file to use, or 0. */
static char proven_mark(const char *cell)
{
	const char *digits = cell + strcspn(cell, DIGITS ".,");
	const char *point = strrchr(digits, '.'), *comma = strrchr(digits, ',');
	const char *last = point && (!comma || point > comma) ? point : comma;

	if (!last)
		return 0;
	if (!is_grouped(digits, *last))
		return *last;
	if (strchr(digits, *last) != last)
		return *last == '.' ? ',' : '.';
	return 0;
}

static int survey_row(struct reader *reader)
{
	const struct row *row = &reader->row;

	if (row->count > reader->header_cells)
		return linmot_problem_set(
			reader->problem, row->line,
			"%zu cells under a header of %zu: with decimal commas, put semicolons between the cells",
			row->count, reader->header_cells);

	for (size_t i = 0; i < reader->csv->column_count; i++) {
		int cell = reader->cell_of[i];
		char mark;

		if (cell < 0)
			continue;
		if ((size_t)cell >= row->count || !row->cells[cell][0])
			return linmot_problem_set(
				reader->problem, row->line, "no value for %s: %s",
				reader->csv->columns[i].name,
				"fill it in, or check that the file is not cut off");
		mark = proven_mark(row->cells[cell]);
		if (mark && reader->decimal_mark && mark != reader->decimal_mark)
			return linmot_problem_set(
				reader->problem, row->line,
				"'%s' does not use the decimal mark '%c' of the numbers before it",
				row->cells[cell], reader->decimal_mark);
		reader->decimal_mark = mark ?: reader->decimal_mark;
	}
	return 0;
}

/* Counts the rows and learns the decimal mark, which only the last row may show. */
static int survey(struct reader *reader)
{
	struct linmot_csv *csv = reader->csv;
	struct cursor at = reader->body;
	int ret;

	while ((ret = next_row(reader, &at)) > 0) {
		if (csv->rows++ == csv->row_limit)
			return linmot_problem_set(reader->problem, reader->row.line,
						  "too many points: the limit is %zu",
						  csv->row_limit);
		ret = survey_row(reader);
		if (ret)
			return ret;
	}
	if (!ret && !csv->rows)
		return linmot_problem_set(reader->problem, csv->header_line,
					  "no rows below the header: is the file cut off?");
	return ret;
}

/* A spreadsheet's cell format may repeat the column's unit after each number. */
static void cut_unit(char *cell, const struct linmot_csv_column *column)
{
	char *blank = strrchr(cell, ' ');
	struct linmot_csv_column found;

	if (blank && column->unit[0] && copy_unit(&found, blank) && same_unit(&found, column))
		*blank = '\0';
}

static int read_number(struct reader *reader, int index, double *value)
{
	const char *cell = reader->row.cells[index], *in = cell;
	char usual = reader->body.separator == ';' ? ',' : '.';
	char mark = reader->decimal_mark ?: usual;
	char plain[CELL_SIZE], *out = plain, group;

	if (!strncmp(in, "\xe2\x88\x92", 3)) {
		*out++ = '-';
		in += 3;
	} else if (*in == '-' || *in == '+') {
		*out++ = *in++;
	}

	group = in[strspn(in, DIGITS)];
	if (!group || group == mark || !strchr("., '", group) || !is_grouped(in, group))
		group = 0;
	if (!reader->decimal_mark && (group == '.' || group == ','))
		return linmot_problem_set(
			reader->problem, reader->row.line,
			"in '%s' the '%c' may be a decimal mark or stand between thousands: write decimals with '%c', and nothing between thousands",
			cell, group, usual);

	for (; *in; in++)
		if (*in != group)
			*out++ = *in == mark ? '.' : *in == '.' ? ',' : *in;
	*out = '\0';

	if (reader->row.too_long[index] || linmot_parse_decimal(plain, value, NULL))
		return linmot_problem_set(reader->problem, reader->row.line, "'%s' is not a number",
					  cell);
	return 0;
}

static int fill(struct reader *reader)
{
	struct linmot_csv *csv = reader->csv;
	struct cursor at = reader->body;

	csv->lines = calloc(csv->rows, sizeof(*csv->lines));
	if (!csv->lines)
		return -ENOMEM;
	for (size_t i = 0; i < csv->column_count; i++) {
		if (reader->cell_of[i] < 0)
			continue;
		csv->columns[i].values = calloc(csv->rows, sizeof(double));
		if (!csv->columns[i].values)
			return -ENOMEM;
	}

	for (size_t row = 0; next_row(reader, &at) > 0; row++) {
		csv->lines[row] = reader->row.line;
		for (size_t i = 0; i < csv->column_count; i++) {
			if (!csv->columns[i].values)
				continue;
			cut_unit(reader->row.cells[reader->cell_of[i]], &csv->columns[i]);
			if (read_number(reader, reader->cell_of[i], &csv->columns[i].values[row]))
				return -EINVAL;
		}
	}
	return 0;
}

int linmot_csv_read(struct linmot_csv *csv, const struct linmot_text *text,
		    struct linmot_problem *problem)
{
	struct reader reader = { .csv = csv, .problem = problem, .body = { text->data } };
	int err;

	csv->rows = 0;
	csv->lines = NULL;
	for (size_t i = 0; i < csv->column_count; i++)
		csv->columns[i].values = NULL;
	if (csv->column_count > LINMOT_CSV_CELLS_MAX)
		return linmot_problem_set(problem, 0, "more than %d columns", LINMOT_CSV_CELLS_MAX);

	err = find_header(&reader, text->data) ?: survey(&reader) ?: fill(&reader);
	if (err)
		linmot_csv_free(csv);
	return err;
}

void linmot_csv_free(struct linmot_csv *csv)
{
	for (size_t i = 0; i < csv->column_count; i++) {
		free(csv->columns[i].values);
		csv->columns[i].values = NULL;
	}
	free(csv->lines);
	csv->lines = NULL;
	csv->rows = 0;
}
