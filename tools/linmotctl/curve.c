// SPDX-License-Identifier: GPL-2.0-or-later
/* linmotctl curve */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "common/plot.h"
#include "linmotctl/service.h"

#define INTERFACE     "Curves"
#define ID_MAX	      100
#define COUNTS_PER_MM 1e4
#define COUNTS_PER_MS 1e2
#define PLOT_ROWS     20

static int parse_id(struct ctl *ctl, const char *text, uint16_t *id)
{
	return service_parse_id(ctl, "curve ID", text, ID_MAX, id);
}

static bool is_time_curve(json_object *curve)
{
	return !strcmp(json_text(curve, "kind"), "time");
}

/* Replaces the length in the drive's units by one in ms or increments. */
static void scale_length(json_object *curve)
{
	double length = json_number(curve, "length");
	bool time = is_time_curve(curve);

	json_object_object_add(curve, "length",
			       ctl_json_decimal(time ? length / COUNTS_PER_MS : length, 2));
	json_object_object_add(curve, "length_unit",
			       json_object_new_string(time ? "ms" : "increments"));
}

static int run_list(struct ctl *ctl, int count, char **args)
{
	__autojson json_object *results = NULL;
	static const char *const keys[] = { "id", "name", "kind", "length", "points", NULL };
	json_object *curves;
	int err = service_job(ctl, &results, args[0], INTERFACE, "List", "");

	if (err)
		return err;
	curves = service_name_fields(json_member(results, "curves"), keys);
	for (size_t i = 0; i < json_object_array_length(curves); i++)
		scale_length(json_object_array_get_idx(curves, i));
	ctl_print(ctl, curves);
	return 0;
}

static int read_curve(struct ctl *ctl, const char *drive, uint16_t id, json_object **curve)
{
	int err = service_job(ctl, curve, drive, INTERFACE, "Read", "q", id);
	json_object *points, *point, *positions;

	if (err)
		return err;
	if (!strcmp(json_text(*curve, "kind"), "other"))
		return ctl_fail(ctl, -EOPNOTSUPP,
				"curve %u is neither a time curve nor a cam; get it with --pvl",
				id);

	points = json_member(*curve, "points");
	positions = json_object_new_array();
	json_for_each(point, points) {
		double mm = json_object_get_double(point) / COUNTS_PER_MM;

		json_object_array_add(positions, ctl_json_decimal(mm, 4));
	}
	json_object_object_del(*curve, "points");
	json_object_object_add(*curve, "id", json_object_new_int(id));
	scale_length(*curve);
	json_object_object_add(*curve, "position_mm", positions);
	return 0;
}

static int run_get(struct ctl *ctl, int count, char **args)
{
	__autojson json_object *results = NULL;
	bool pvl = ctl_option(ctl, "pvl") || service_has_suffix(args[2], ".pvl");
	uint16_t id;
	int err = parse_id(ctl, args[1], &id);

	if (!err && ctl_wants_json(ctl) && !pvl && !args[2]) {
		err = read_curve(ctl, args[0], id, &results);
		if (!err)
			ctl_print(ctl, json_object_get(results));
		return err;
	}
	if (!err)
		err = service_job(ctl, &results, args[0], INTERFACE, "Export", "qs", id,
				  pvl ? "pvl" : "csv");
	return err ?: service_write_data(ctl, args[2], results);
}

static int run_put(struct ctl *ctl, int count, char **args)
{
	__automessage sd_bus_message *call = NULL;
	__autojson json_object *results = NULL;
	const char *name = ctl_option(ctl, "name");
	uint16_t id;
	int err;

	err = parse_id(ctl, args[1], &id) ?: ctl_new_call(ctl, args[0], INTERFACE, "Import", &call);
	err = err ?: service_marshalled(ctl, sd_bus_message_append(call, "q", id));
	err = err ?: service_append_file(ctl, call, args[2]);
	if (!err)
		err = service_marshalled(ctl, sd_bus_message_append(call, "a{sv}", !!name, "name",
								    "s", name));
	err = err ?: service_blame_file(ctl, service_send_job(ctl, call, &results), args[2]);
	if (!err)
		service_warn_notes(ctl, results);
	return err;
}

static int run_delete(struct ctl *ctl, int count, char **args)
{
	int err = service_id_or_all(ctl, args[1]);
	uint16_t id;

	if (err)
		return err;
	if (!args[1])
		return service_confirm(ctl, "Delete all curves of", args[0]) ?:
			       ctl_call(ctl, args[0], INTERFACE, "DeleteAll", NULL, "");
	return parse_id(ctl, args[1], &id) ?:
		       service_job(ctl, NULL, args[0], INTERFACE, "Delete", "q", id);
}

static int run_save(struct ctl *ctl, int count, char **args)
{
	return service_save(ctl, args[0], INTERFACE);
}

static int write_svg(struct ctl *ctl, const struct linmot_plot *plot, const char *path)
{
	__autofree char *svg = NULL;
	size_t size;
	FILE *out = open_memstream(&svg, &size);

	if (out)
		linmot_plot_svg(plot, out);
	if (!out || fclose(out))
		return ctl_fail(ctl, -ENOMEM, "cannot draw the curve: %m");
	return service_write_file(ctl, path, svg, size);
}

static int run_plot(struct ctl *ctl, int count, char **args)
{
	__autojson json_object *curve = NULL;
	__autofree double *values = NULL;
	struct linmot_plot_series series = { .y_label = "position (mm)" };
	char title[200];
	struct linmot_plot plot = { title, .series = &series, .series_count = 1 };
	json_object *positions;
	double length;
	uint16_t id;
	int err = parse_id(ctl, args[1], &id) ?: read_curve(ctl, args[0], id, &curve);

	if (err)
		return err;
	positions = json_member(curve, "position_mm");
	length = json_number(curve, "length");
	series.count = json_object_array_length(positions);
	values = calloc(2 * series.count + 1, sizeof(*values));
	if (!values)
		return ctl_fail(ctl, -ENOMEM, "cannot draw the curve: %m");
	for (size_t i = 0; i < series.count; i++) {
		values[i] = i ? length * i / (series.count - 1) : 0;
		values[series.count + i] =
			json_object_get_double(json_object_array_get_idx(positions, i));
	}
	series.x = values;
	series.y = values + series.count;

	snprintf(title, sizeof(title), "%s, curve %u %s", args[0], id, json_text(curve, "name"));
	plot.x_label = is_time_curve(curve) ? "time (ms)" : "encoder (increments)";
	if (args[2])
		return write_svg(ctl, &plot, args[2]);
	return linmot_plot_terminal(&plot, stdout, ctl_terminal_size().columns, PLOT_ROWS,
				    ctl_terminal_takes_utf8());
}

static const struct verb_option get_options[] = {
	{ "pvl", NULL, "as PVL, which has the name too (default for FILE.pvl)" },
	{},
};

static const struct verb_option put_options[] = {
	{ "name", "TEXT", "the curve's name, of up to 21 characters" },
	{},
};

static const struct verb_option delete_options[] = {
	{ "all", NULL, "delete every curve" },
	SERVICE_YES_OPTION,
	{},
};

static const struct verb verbs[] = {
	{ "curve list", "DRIVE", "list the curves", 1, 1, .run = run_list },
	{ "curve get", "DRIVE ID [FILE]", "print a curve as CSV, or write it to a file", 2, 3,
	  get_options, .run = run_get },
	{ "curve put", "DRIVE ID FILE", "write a curve from CSV or PVL to the drive's RAM", 3, 3,
	  put_options, .run = run_put },
	{ "curve delete", "DRIVE [ID]", "delete a curve from the drive's RAM", 1, 2, delete_options,
	  .run = run_delete },
	{ "curve save", "DRIVE", "save the curves to the drive's flash", 1, 1, .run = run_save },
	{ "curve plot", "DRIVE ID [FILE]", "draw a curve in the terminal, or to a file as SVG", 2,
	  3, .run = run_plot },
};

CTL_VERBS(verbs)
