// SPDX-License-Identifier: GPL-2.0-or-later
#include "linmotctl/scope/output.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/number.h"
#include "linmotctl/service.h"

#define NS_DECIMALS 9

static bool is_plot(const struct scope_output *output)
{
	return output->format == SCOPE_SVG || output->format == SCOPE_TERMINAL;
}

static int fail_write(struct ctl *ctl, const struct scope_output *output, int error)
{
	return ctl_fail(ctl, error ?: -EIO, "cannot write %s: %m", output->path ?: "the output");
}

static int open_file(struct ctl *ctl, struct scope_output *output)
{
	const int flags = O_WRONLY | O_CREAT | O_CLOEXEC | O_NOCTTY;
	int fd = open(output->path, flags | O_EXCL, 0666);

	output->created = fd >= 0;
	if (fd < 0 && errno == EEXIST)
		fd = open(output->path, flags, 0666);
	if (fd < 0)
		return fail_write(ctl, output, -errno);
	output->file = fdopen(fd, "w");
	if (output->file)
		return 0;
	close(fd);
	return -ENOMEM;
}

int scope_output_open(struct ctl *ctl, struct scope_output *output, struct scope_table *table,
		      enum scope_format plain)
{
	const char *path = ctl_option(ctl, "output");
	int ret;

	*output = (struct scope_output){ .table = table, .format = plain, .file = stdout };
	if (path)
		output->format = service_has_suffix(path, ".svg") ? SCOPE_SVG : SCOPE_CSV;
	if (path && strcmp(path, "-") != 0)
		output->path = path;
	else if (ctl_wants_json(ctl))
		output->format = SCOPE_JSON;
	ret = scope_choose_columns(ctl, table, is_plot(output));
	return ret == 0 && output->path ? open_file(ctl, output) : ret;
}

static int empty_file(const struct scope_output *output)
{
	int fd = fileno(output->file);
	struct stat status;

	if (!output->path || (fstat(fd, &status) == 0 && !S_ISREG(status.st_mode)))
		return 0;
	return ftruncate(fd, 0) < 0 ? -errno : 0;
}

/* Drives' and columns' names are letters, digits, '-' and '_', so none needs an escape. */
static void write_heading(const struct scope_output *output)
{
	const char *quote = output->format == SCOPE_JSON ? "\"" : "";
	FILE *file = output->file;

	fputs(*quote ? "{\"columns\": [\"time_s\"" : "time_s", file);
	for (size_t i = 0; i < output->table->drive_count; i++) {
		const struct scope_drive *drive = &output->table->drives[i];

		fprintf(file, ",%s%s.cycle%s", quote, drive->name, quote);
		fprintf(file, ",%s%s.gap%s", quote, drive->name, quote);
		for (size_t n = 0; n < drive->chosen_count; n++)
			fprintf(file, ",%s%s.%s%s", quote, drive->name,
				drive->columns[drive->chosen[n]].name, quote);
	}
	fputs(*quote ? "],\n\"rows\": [\n" : "\n", file);
}

static void write_cell(const struct scope_output *output, int64_t value, unsigned int decimals)
{
	char text[LINMOT_FIXED_SIZE];

	fputc(',', output->file);
	if (value != SCOPE_EMPTY)
		fputs(linmot_format_fixed(text, value, decimals), output->file);
	else if (output->format == SCOPE_JSON)
		fputs("null", output->file);
}

static void write_row(const struct scope_output *output, const int64_t *row)
{
	bool json = output->format == SCOPE_JSON;
	char time[LINMOT_FIXED_SIZE];

	if (json)
		fputs(output->rows ? ",\n[" : "[", output->file);
	fputs(linmot_format_fixed(time, row[0], NS_DECIMALS), output->file);
	for (size_t i = 0; i < output->table->drive_count; i++) {
		const struct scope_drive *drive = &output->table->drives[i];
		const int64_t *cells = row + drive->first_cell;

		write_cell(output, cells[SCOPE_CELL_CYCLE], 0);
		if (cells[SCOPE_CELL_GAP] > SCOPE_GAP_NONE)
			fprintf(output->file, json ? ",\"%s\"" : ",%s",
				scope_gap_names[cells[SCOPE_CELL_GAP]]);
		else
			write_cell(output, SCOPE_EMPTY, 0);
		for (size_t n = 0; n < drive->chosen_count; n++)
			write_cell(output, cells[SCOPE_CELL_VALUES + n],
				   drive->columns[drive->chosen[n]].decimals);
	}
	fputc(json ? ']' : '\n', output->file);
}

static int hold_row(struct ctl *ctl, struct scope_output *output, const int64_t *row)
{
	size_t width = output->table->width, limit = SCOPE_CELLS_MAX / width;

	if (output->rows == limit)
		return ctl_fail(
			ctl, -E2BIG,
			"the plot is full, and ends after %zu rows; choose fewer --columns, or write CSV",
			limit);
	if (output->rows == output->capacity) {
		size_t capacity = MIN(output->capacity * 2 + 1024, limit);
		int64_t *held = reallocarray(output->held, capacity, width * sizeof(*row));

		if (!held)
			return -ENOMEM;
		output->held = held;
		output->capacity = capacity;
	}
	memcpy(output->held + output->rows * width, row, width * sizeof(*row));
	return 0;
}

static int stream_row(struct ctl *ctl, const struct scope_output *output, const int64_t *row)
{
	if (!output->rows) {
		int ret = empty_file(output);

		if (ret < 0)
			return fail_write(ctl, output, ret);
		write_heading(output);
	}
	write_row(output, row);
	return ferror(output->file) ? fail_write(ctl, output, -errno) : 0;
}

int scope_output_row(struct ctl *ctl, struct scope_output *output, const int64_t *row)
{
	int ret = is_plot(output) ? hold_row(ctl, output, row) : stream_row(ctl, output, row);

	if (ret < 0)
		return ret;
	output->rows++;
	for (size_t i = 0; i < output->table->drive_count; i++) {
		int64_t gap = row[output->table->drives[i].first_cell + SCOPE_CELL_GAP];

		if (gap != SCOPE_EMPTY)
			output->counts[i][gap]++;
	}
	return 0;
}

int scope_output_flush(struct ctl *ctl, struct scope_output *output)
{
	return fflush(output->file) != 0 ? fail_write(ctl, output, -errno) : 0;
}

static json_object *count_cycles(const struct scope_output *output)
{
	json_object *list = json_object_new_array();

	for (size_t i = 0; i < output->table->drive_count; i++) {
		json_object *entry = json_object_new_object();
		uint64_t cycles = 0;

		for (size_t gap = 0; gap < SCOPE_GAPS; gap++)
			cycles += output->counts[i][gap];
		json_object_object_add(entry, "drive",
				       json_object_new_string(output->table->drives[i].name));
		json_object_object_add(entry, "cycles", json_object_new_uint64(cycles));
		for (size_t gap = SCOPE_GAP_NONE + 1; gap < SCOPE_GAPS; gap++)
			json_object_object_add(entry, scope_gap_names[gap],
					       json_object_new_uint64(output->counts[i][gap]));
		json_object_array_add(list, entry);
	}
	return list;
}

static void warn_of_overruns(struct ctl *ctl, const struct scope_output *output)
{
	for (size_t i = 0; i < output->table->drive_count; i++)
		if (output->counts[i][SCOPE_GAP_OVERRUN])
			ctl_warn(
				ctl,
				"%" PRIu64
				" cycles of %s were not read in time; raise its ring_slots, or write to a faster place",
				output->counts[i][SCOPE_GAP_OVERRUN],
				output->table->drives[i].name);
}

static int complete(struct ctl *ctl, const struct scope_output *output, const char *title,
		    json_object *summary)
{
	json_object_object_add(summary, "drives", count_cycles(output));
	switch (output->format) {
	case SCOPE_JSON:
		/* The summary's members and closing brace end the object that the rows are in. */
		printf("\n],\n%s\n",
		       json_object_to_json_string_ext(summary, JSON_C_TO_STRING_NOSLASHESCAPE) + 1);
		return 0;
	case SCOPE_TERMINAL:
		ctl_print(ctl, json_object_get(summary));
		return scope_draw(output, title);
	case SCOPE_SVG:
		return empty_file(output) ?: scope_draw(output, title);
	default:
		return 0;
	}
}

int scope_output_close(struct ctl *ctl, struct scope_output *output, const char *title,
		       json_object *summary)
{
	bool failed = ferror(output->file);
	int ret = output->rows && !failed ? complete(ctl, output, title, summary) : 0;

	if (ret == 0 && !failed && ferror(output->file))
		ret = -errno ?: -EIO;
	if (output->path && fclose(output->file) != 0 && ret == 0)
		ret = -errno;
	if (output->path && output->created && !output->rows)
		unlink(output->path);
	free(output->held);
	/* That failure has its line already. */
	if (failed)
		return -EIO;
	if (ret < 0)
		return fail_write(ctl, output, ret);
	if (output->path && output->rows)
		ctl_print(ctl, json_object_get(summary));
	warn_of_overruns(ctl, output);
	return 0;
}
