/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the framework's files, and the verbs that look at the whole daemon, share. */
#ifndef LINMOTCTL_CTL_PRIVATE_H
#define LINMOTCTL_CTL_PRIVATE_H

#include <poll.h>
#include <stdio.h>

#include "linmotctl/ctl.h"

#define CTL_OPTIONS_MAX 32

struct ctl {
	const struct verb *verb;
	struct {
		const char *name;
		const char *value;
	} options[CTL_OPTIONS_MAX];
	unsigned int option_count;

	sd_bus *bus;
	sd_bus_error error;
	bool leased;
	char failure[1024];
};

/* verb.c */
extern const struct verb_option ctl_global_options[];

/* The verb that the first one or two of @words name; *@length is how many. */
const struct verb *verb_find(char *const *words, int count, int *length);
const struct verb_option *verb_option(const struct verb *verb, const char *name, size_t length);
/* For @verb, or else all verbs that start with the word @group, or with NULL all. */
bool verb_print_help(const struct verb *verb, const char *group);
/* Prints what may follow @words, for the shell. */
void verb_complete(struct ctl *ctl, char *const *words, int count);

/* ctl.c */
void ctl_catch_signals(void);
/* poll(), or -EINTR on a Ctrl-C that came before or comes meanwhile. */
int ctl_poll(struct pollfd *fds, size_t count, uint64_t timeout_us);

/* remote.c: as ctl_new_call(), for a bus. */
int ctl_new_bus_call(struct ctl *ctl, const char *bus, const char *method, sd_bus_message **call);

/* The properties of all buses and all drives, each sorted by name. Either may be NULL. */
int ctl_objects(struct ctl *ctl, json_object **buses, json_object **drives);

/* A bus's or else a drive's method without arguments, whose one result becomes *@value. */
int ctl_fetch(struct ctl *ctl, const char *bus, const char *drive, const char *method,
	      json_object **value);

/* print.c: ctl_print()'s text. */
void print_text(FILE *out, json_object *value);

/* stats.c: a bus's histograms, with their percentiles, as an array of objects. */
int stats_timing(struct ctl *ctl, const char *bus, bool buckets, json_object **timing);

#endif
