/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * D-Bus methods whose work waits. The vtable's handler passes its message on:
 *
 *	static int method_read(sd_bus_message *message, void *drive, sd_bus_error *error)
 *	{
 *		return call_start(message, drive, CALL_LOCK, read_parameter);
 *	}
 *
 * The work runs as a task, reads its arguments from call.message and returns 0 or fail(). Past a
 * client's limits the method is refused at once.
 */
#ifndef LINMOTD_CALL_H
#define LINMOTD_CALL_H

#include <sys/types.h>
#include <systemd/sd-bus.h>

#include "core/drive.h"

#define DBUS_NAME   "io.linmotd1"
#define DBUS_PATH   "/io/linmotd1"
#define DBUS_BROKER "org.freedesktop.DBus"

/* The most that a client may send as one array of bytes. */
#define CALL_DATA_MAX (4 * 1024 * 1024)

enum call_flags {
	CALL_LOCK = 1 << 0, /* the work runs with the drive's lock held */
	CALL_URGENT = 1 << 1, /* passes the limits and outlives its client; stops always do */
	CALL_BOUND = 1 << 2, /* a job that is cancelled when its client leaves; calls always are */
};

struct call {
	sd_bus_message *message;
	sd_bus_message *reply; /* to append the results to; for a job, inside an open a{sv} */
	struct drive *drive; /* may be NULL */
	uint64_t arrived_us; /* call_now() when the message was dispatched */
	pid_t pid; /* the client's process, or 0 if the broker does not tell */
	uint64_t lease_us; /* when its client counts as gone unless it renews, or 0 */
};

/* task_now_us(), but later than every stamp before it, so that it orders calls. */
uint64_t call_now(void);

/* Stop, Abort, Disable, Freeze(true) and a job's Cancel, which no limit keeps from their handlers. */
bool call_is_stop(sd_bus_message *message);

/* Whether two calls are of one method and one object. */
bool call_repeats(sd_bus_message *message, sd_bus_message *earlier);

/* sd-bus lets a client's reply or signal pass for one of the broker. */
bool dbus_is_from_broker(sd_bus_message *message);

/* Replies when @function has ended. */
int call_start(sd_bus_message *message, struct drive *drive, unsigned int flags,
	       int (*function)(struct call *call));

/*
 * Replies at once with the path ("o") of an io.linmotd1.Job, which has Cancel(), the progress of
 * base/progress.h, and Wait(), which returns the results as a{sv} or the error. @kind is a constant
 * such as "restore".
 */
int job_start(sd_bus_message *message, struct drive *drive, const char *kind, unsigned int flags,
	      int (*function)(struct call *call));

/* The named error for @error, with the failure's line. */
void call_error(sd_bus_error *named, int error);

/* Defines the vtable handler @name that does no more than one of the above. */
#define CALL_METHOD(name, flags, work)                                                           \
	static int name(struct sd_bus_message *message, void *name##_drive, sd_bus_error *error) \
	{                                                                                        \
		return call_start(message, name##_drive, flags, work);                           \
	}
#define JOB_METHOD(name, kind, flags, work)                                                      \
	static int name(struct sd_bus_message *message, void *name##_drive, sd_bus_error *error) \
	{                                                                                        \
		return job_start(message, name##_drive, kind, flags, work);                      \
	}

#define DBUS_CONST SD_BUS_VTABLE_PROPERTY_CONST
#define DBUS_EMITS SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE

#define DBUS_GETTER(name)                                                            \
	int name(struct sd_bus *connection, const char *path, const char *interface, \
		 const char *property, struct sd_bus_message *reply, void *object,   \
		 sd_bus_error *error)

/* Defines get_@name(), which returns @append. That sees the object as @variable, and the reply. */
#define DBUS_DEFINE_GETTER(name, variable, append)                                                \
	static int get_##name(struct sd_bus *connection, const char *path, const char *interface, \
			      const char *property, struct sd_bus_message *reply, void *object,   \
			      sd_bus_error *error)                                                \
	{                                                                                         \
		struct variable *(variable) = object;                                             \
                                                                                                  \
		return append;                                                                    \
	}

/* A client may wait without a time-out, so this tries again while the kernel lacks memory. */
int call_send(sd_bus_message *reply);

/* For a handler that does not wait: replies with the named error for @error and its text. */
int call_refuse(sd_bus_message *message, int error);

/* Appends a string ("s") that may hold any bytes, as valid UTF-8. */
int dbus_append_text(sd_bus_message *message, const char *text);

#endif
