/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What a verb of linmotctl builds on. A verb returns the exit status, or a negative errno after
 * ctl_fail(); main() then prints that one line and exits with 1, or with verb.failure_status.
 */
#ifndef LINMOTCTL_CTL_H
#define LINMOTCTL_CTL_H

#include <json-c/json.h>
#include <stdbool.h>
#include <stdint.h>
#include <systemd/sd-bus.h>

#include "common/base.h"

#define CTL_SERVICE   "io.linmotd1"
#define CTL_PATH      "/io/linmotd1"
#define CTL_ANY_ARGS  10000
#define CTL_DATE_SIZE 64

struct ctl;

struct verb_option {
	const char *name; /* without the "--" */
	const char *value; /* what the help calls its value, or NULL if it takes none */
	const char *help;
};

struct verb {
	const char *name; /* one word or two: "status", "param get" */
	const char *args; /* for the help and for completion: "DRIVE UPID [FILE]" */
	const char *help; /* one line */
	int min_args;
	int max_args;
	const struct verb_option *options; /* ends with an empty entry; may be NULL */
	int failure_status; /* if 1 means something else, as for diff */
	/* @args has no options and no verb in it, and ends with NULL. "-5mm" is an argument. */
	int (*run)(struct ctl *ctl, int count, char **args);
};

void ctl_register(const struct verb *added, size_t count);

/* Once in each file of verbs, for its array of them. */
#define CTL_VERBS(verbs)                                              \
	static void __attribute__((constructor)) register_verbs(void) \
	{                                                             \
		ctl_register(verbs, ARRAY_SIZE(verbs));               \
	}

/* An option's value, "" for one that takes none, or NULL if it was not given. */
const char *ctl_option(const struct ctl *ctl, const char *name);
bool ctl_wants_json(const struct ctl *ctl);

/* For verbs that open /dev/linmot: fails under --host. */
int ctl_need_local(struct ctl *ctl);

/* Keeps "cause; remedy" as the failure's line, and returns @error. "%m" is its text. */
int ctl_fail(struct ctl *ctl, int error, const char *format, ...) __printf(3, 4);

/* Puts "<format>: " before the failure's line, and returns @error. */
int ctl_fail_context(struct ctl *ctl, int error, const char *format, ...) __printf(3, 4);

/* Reads the time that the option @name gives, such as "1.5s". Without it *@time_us is left. */
int ctl_option_time(struct ctl *ctl, const char *name, uint64_t *time_us);

/* CLOCK_MONOTONIC. */
uint64_t ctl_now_us(void);

/* CLOCK_REALTIME, and such a time as local ISO 8601 to the millisecond. Returns @text. */
uint64_t ctl_realtime_us(void);
char *ctl_format_date(char text[CTL_DATE_SIZE], uint64_t realtime_us);

struct ctl_terminal {
	unsigned int columns;
	unsigned int rows;
};

/* That of the standard output, or else 80 by 24. */
struct ctl_terminal ctl_terminal_size(void);
bool ctl_terminal_takes_utf8(void);

/* Sleeps, or returns -EINTR on Ctrl-C. */
int ctl_sleep_us(uint64_t time_us);

/* One line on stderr that is no failure. */
void ctl_warn(struct ctl *ctl, const char *format, ...) __printf(2, 3);

/* Asks yes or no on a terminal. Without one it asks nothing and returns @otherwise. */
bool ctl_confirm(struct ctl *ctl, bool otherwise, const char *format, ...) __printf(3, 4);

/* Whether Ctrl-C or SIGTERM came since the last time this was asked. They interrupt poll(). */
bool ctl_interrupted(void);

/*
 * The calls below go to @drive's object, or to the manager's if @drive is NULL, and set the
 * failure's line. @interface is what follows "io.linmotd1.". @reply may be NULL. They wait without
 * a time limit, and return -EINTR on Ctrl-C, after which more calls can be made.
 */
int ctl_call(struct ctl *ctl, const char *drive, const char *interface, const char *method,
	     sd_bus_message **reply, const char *types, ...);

/* The same in two steps, for arguments that are appended one by one. */
int ctl_new_call(struct ctl *ctl, const char *drive, const char *interface, const char *method,
		 sd_bus_message **call);
int ctl_send(struct ctl *ctl, sd_bus_message *call, sd_bus_message **reply);

/*
 * Sends a @call that starts a job, and shows its progress on a terminal. Ctrl-C cancels the job,
 * which is still waited for. *@reply is at the job's a{sv}.
 */
int ctl_run_job(struct ctl *ctl, sd_bus_message *call, sd_bus_message **reply);

/* From now on the daemon stops a motion of this process when it stops waiting for the reply. */
void ctl_hold_lease(struct ctl *ctl);

/* Whether the last call failed with io.linmotd1.Error.@name. */
bool ctl_failed_with(const struct ctl *ctl, const char *name);

/* All properties of one interface, as an object with their D-Bus names as keys. */
int ctl_properties(struct ctl *ctl, const char *drive, const char *interface, json_object **object);

/* Reads the next value of @message, whatever its type. Structures become arrays. */
int ctl_read_json(sd_bus_message *message, json_object **value);

/*
 * Prints @value, and frees it. Without --json an object becomes "key: value" lines, an array of
 * objects a table, and every string plain text.
 */
void ctl_print(struct ctl *ctl, json_object *value);

/* Members of an object, or a zero value if there is none. */
json_object *json_member(json_object *object, const char *key);
const char *json_text(json_object *object, const char *key);
int64_t json_integer(json_object *object, const char *key);
double json_number(json_object *object, const char *key);
bool json_flag(json_object *object, const char *key);
/* Adds @from's member @from_key, or null, to @to. */
void json_copy(json_object *to, const char *key, json_object *from, const char *from_key);

#define json_for_each(element, array)                                               \
	for (size_t element##_index = 0;                                            \
	     element##_index < json_object_array_length(array) &&                   \
	     ((element) = json_object_array_get_idx(array, element##_index), true); \
	     element##_index++)

/* A JSON number that prints with at most @decimals decimals; null if it is not finite. */
json_object *ctl_json_decimal(double value, int decimals);

static inline void ctl_json_put(json_object **value)
{
	json_object_put(*value);
}

#define __autojson    __cleanup(ctl_json_put)
#define __autoslot    __cleanup(sd_bus_slot_unrefp)
#define __automessage __cleanup(sd_bus_message_unrefp)

#endif
