/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the verbs of the acyclic services share. */
#ifndef LINMOTCTL_SERVICE_H
#define LINMOTCTL_SERVICE_H

#include "linmotctl/ctl.h"

/* As the daemon's limit on a file. */
#define SERVICE_FILE_MAX (4 * 1024 * 1024)

/* Fails for a negative result of sd-bus, and turns the others into 0. */
int service_marshalled(struct ctl *ctl, int ret);

/* Runs a job to its end. *@results, unless @results is NULL, is its a{sv} as an object. */
int service_job(struct ctl *ctl, json_object **results, const char *drive, const char *interface,
		const char *method, const char *types, ...);
int service_send_job(struct ctl *ctl, sd_bus_message *call, json_object **results);

/* "-" is the standard input. The caller frees *@bytes. */
int service_read_file(struct ctl *ctl, const char *path, void **bytes, size_t *size);
/* Appends those bytes as "ay". */
int service_append_file(struct ctl *ctl, sd_bus_message *call, const char *path);

/* Puts @path before the failure's line if the daemon found fault with the file. Returns @err. */
int service_blame_file(struct ctl *ctl, int err, const char *path);

/* Writes atomically. NULL or "-" is the standard output. */
int service_write_file(struct ctl *ctl, const char *path, const void *bytes, size_t size);
/* The same for the "data" of a job's results. */
int service_write_data(struct ctl *ctl, const char *path, json_object *results);

/* Shows the "notes" of a job's results as warnings. */
void service_warn_notes(struct ctl *ctl, json_object *results);

/* Names the file that is "kept" in a job's results, if there is one. */
void service_print_kept(json_object *results);

/* Turns an array of structures into one of objects with @keys, which end with NULL. */
json_object *service_name_fields(json_object *rows, const char *const *keys);

int service_parse_id(struct ctl *ctl, const char *what, const char *text, uint16_t max,
		     uint16_t *id);

/* Turns the number at @key into a string such as "0x13A6". */
void service_show_hex(json_object *object, const char *key, int digits);

/* @path may be NULL. Letter case does not matter. */
bool service_has_suffix(const char *path, const char *suffix);

/* Fails unless exactly one of the ID @text and --all is given. */
int service_id_or_all(struct ctl *ctl, const char *text);

/* Save() of the curves or the command table. */
int service_save(struct ctl *ctl, const char *drive, const char *interface);

/* Asks before something is lost, on a terminal and without --yes. */
int service_confirm(struct ctl *ctl, const char *question, const char *drive);

#define SERVICE_YES_OPTION                \
	{                                 \
		"yes", NULL, "do not ask" \
	}

#endif
