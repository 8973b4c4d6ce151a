// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.Job */
#include "dbus/job.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/failure.h"
#include "dbus/objects.h"
#include "dbus/work.h"

#define JOB_PREFIX	   DBUS_PATH "/job"
#define JOB_INTERFACE	   DBUS_NAME ".Job"
#define WAITERS_MAX	   8
#define PROGRESS_PERIOD_US (100 * US_PER_MS)
/* How long, and how many, results that nobody has fetched are kept. */
#define KEEP_US	 (60 * US_PER_S)
#define KEPT_MAX 64

struct job {
	struct work work;
	char path[48];
	const char *kind;
	char drive[LINMOT_NAME_SIZE];
	const char *state;
	char stage[96];
	uint32_t done;
	uint32_t total;
	uint64_t progress_us;
	bool finished;
	bool answering;
	bool fetched;
	sd_bus_error error;
	struct sd_bus_message *waiters[WAITERS_MAX];
	unsigned int waiter_count;
	sd_event_source *timer;

	TAILQ_ENTRY(job) entry;
};

static TAILQ_HEAD(job_list, job) jobs = TAILQ_HEAD_INITIALIZER(jobs);

static void job_free(struct job *job)
{
	sd_event_source_disable_unref(job->timer);
	sd_bus_message_unref(job->work.call.reply);
	sd_bus_error_free(&job->error);
	free(job);
}

static void job_drop(struct job *job)
{
	if (dbus_connection)
		sd_bus_emit_object_removed(dbus_connection, job->path);
	TAILQ_REMOVE(&jobs, job, entry);
	job_free(job);
}

static void drop_finished_beyond(unsigned int kept)
{
	struct job *job, *older;

	for (job = TAILQ_LAST(&jobs, job_list); job; job = older) {
		older = TAILQ_PREV(job, job_list, entry);
		if (job->finished && kept)
			kept--;
		else if (job->finished && !job->answering)
			job_drop(job);
	}
}

void jobs_drop_finished(void)
{
	drop_finished_beyond(0);
}

void jobs_client_left(const char *name)
{
	struct job *job;

	work_client_left(name);
	TAILQ_FOREACH(job, &jobs, entry) {
		unsigned int kept = 0;

		for (unsigned int i = 0; i < job->waiter_count; i++) {
			if (strcmp(sd_bus_message_get_sender(job->waiters[i]), name) == 0)
				sd_bus_message_unref(job->waiters[i]);
			else
				job->waiters[kept++] = job->waiters[i];
		}
		job->waiter_count = kept;
	}
}

static void emit_progress(struct job *job)
{
	job->progress_us = task_now_us();
	if (dbus_connection)
		sd_bus_emit_properties_changed(dbus_connection, job->path, JOB_INTERFACE, "State",
					       "Stage", "Done", "Total", NULL);
}

static int on_timer(sd_event_source *source, uint64_t now_us, void *data)
{
	struct job *job = data;

	if (!job->finished)
		emit_progress(job);
	else if (!job->answering)
		job_drop(job);
	return 0;
}

static void set_timer(struct job *job, uint64_t time_us)
{
	sd_event_source_set_time(job->timer, time_us);
	sd_event_source_set_enabled(job->timer, SD_EVENT_ONESHOT);
}

/* sd_bus_message_copy() goes through an array byte by byte, and keeps the loop until its end. */
static int copy_values(sd_bus_message *to, sd_bus_message *from)
{
	const char *contents;
	const void *items;
	size_t size;
	char type;
	int ret;

	while ((ret = sd_bus_message_peek_type(from, &type, &contents)) > 0) {
		if (!contents) {
			ret = sd_bus_message_copy(to, from, false);
		} else if (type == 'a' && strchr("ynqiuxtd", contents[0])) {
			ret = sd_bus_message_read_array(from, contents[0], &items, &size);
			if (ret >= 0)
				ret = sd_bus_message_append_array(to, contents[0], items, size);
		} else {
			ret = sd_bus_message_open_container(to, type, contents);
			if (ret >= 0)
				ret = sd_bus_message_enter_container(from, type, contents);
			if (ret >= 0)
				ret = copy_values(to, from);
			if (ret >= 0)
				ret = sd_bus_message_exit_container(from);
			if (ret >= 0)
				ret = sd_bus_message_close_container(to);
		}
		if (ret < 0)
			break;
		task_give_way();
	}
	return ret;
}

static void answer(struct job *job, sd_bus_message *wait)
{
	__cleanup(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	bool failed = sd_bus_error_is_set(&job->error);
	int ret;

	if (failed)
		ret = sd_bus_message_new_method_error(wait, &reply, &job->error);
	else
		ret = sd_bus_message_new_method_return(wait, &reply);
	if (ret >= 0 && !failed)
		ret = sd_bus_message_rewind(job->work.call.reply, true);
	if (ret >= 0 && !failed)
		ret = copy_values(reply, job->work.call.reply);
	if (ret >= 0)
		ret = call_send(reply);
	if (ret < 0)
		call_refuse(wait, ret);
}

/* Waits. Calls may join and leave the waiters meanwhile. */
static void answer_waiters(void *data)
{
	struct job *job = data;

	job->answering = true;
	while (job->waiter_count) {
		sd_bus_message *wait = job->waiters[0];

		job->waiter_count--;
		for (unsigned int i = 0; i < job->waiter_count; i++)
			job->waiters[i] = job->waiters[i + 1];
		answer(job, wait);
		sd_bus_message_unref(wait);
		job->fetched = true;
	}
	job->answering = false;
	set_timer(job, job->fetched ? 0 : task_now_us() + KEEP_US);
}

static void finish(struct work *work, int result)
{
	struct job *job = container_of(work, struct job, work);

	if (result >= 0)
		result = sd_bus_message_close_container(work->call.reply);
	if (result >= 0)
		result = sd_bus_message_seal(work->call.reply, 1, 0);
	if (result < 0) {
		call_error(&job->error, result);
		job->state = result == -ECANCELED ? "cancelled" : "failed";
	} else {
		job->state = "done";
	}
	job->finished = true;
	emit_progress(job);
	if (dbus_connection)
		sd_bus_emit_signal(dbus_connection, job->path, JOB_INTERFACE, "Finished", "ss",
				   job->error.name ?: "", job->error.message ?: "");

	answer_waiters(job);
	/* Results are dropped in the order of their jobs' ends. */
	TAILQ_REMOVE(&jobs, job, entry);
	TAILQ_INSERT_TAIL(&jobs, job, entry);
	drop_finished_beyond(KEPT_MAX);
}

static void report(struct progress *progress, const char *stage, uint32_t done, uint32_t total)
{
	struct job *job = container_of(progress, struct job, work.progress);

	snprintf(job->stage, sizeof(job->stage), "%s", stage);
	job->done = done;
	job->total = total;
	set_timer(job, job->progress_us + PROGRESS_PERIOD_US);
}

int job_start(sd_bus_message *message, struct drive *drive, const char *kind, unsigned int flags,
	      int (*function)(struct call *call))
{
	__cleanup(sd_bus_message_unrefp) sd_bus_message *reply = NULL;
	struct job *job = calloc(1, sizeof(*job));
	static uint32_t number;
	int ret;

	if (!job)
		return call_refuse(message, -ENOMEM);
	job->work = (struct work){ .flags = flags, .function = function, .finish = finish };
	job->work.progress.report = report;
	job->kind = kind;
	job->state = "running";
	snprintf(job->path, sizeof(job->path), JOB_PREFIX "/%u", ++number);
	strcpy(job->drive, drive ? drive->name : "");

	/* This message is never sent. It holds the results for each Wait(). */
	ret = sd_bus_message_new(sd_bus_message_get_bus(message), &job->work.call.reply,
				 SD_BUS_MESSAGE_SIGNAL);
	if (ret >= 0)
		ret = sd_bus_message_open_container(job->work.call.reply, 'a', "{sv}");
	if (ret >= 0)
		ret = sd_event_add_time(task_loop(), &job->timer, CLOCK_MONOTONIC, TASK_FOREVER,
					US_PER_MS, on_timer, job);
	if (ret >= 0)
		ret = work_start(&job->work, message, drive);
	if (ret < 0) {
		job_free(job);
		return call_refuse(message, ret);
	}
	TAILQ_INSERT_TAIL(&jobs, job, entry);
	sd_bus_emit_object_added(sd_bus_message_get_bus(message), job->path);
	if (sd_bus_message_new_method_return(message, &reply) >= 0 &&
	    sd_bus_message_append(reply, "o", job->path) >= 0)
		call_send(reply);
	return 1;
}

static int method_wait(sd_bus_message *message, void *data, sd_bus_error *error)
{
	struct job *job = data;

	if (job->waiter_count == WAITERS_MAX)
		return call_refuse(message,
				   fail(-E2BIG,
					"%d calls wait for this job; watch Finished instead",
					WAITERS_MAX));
	if (job->finished && !job->answering) {
		int ret = task_start(NULL, NULL, answer_waiters, job);

		if (ret < 0)
			return call_refuse(message, ret);
		job->answering = true;
	}
	job->waiters[job->waiter_count++] = sd_bus_message_ref(message);
	return 1;
}

static int method_cancel(sd_bus_message *message, void *data, sd_bus_error *error)
{
	struct job *job = data;

	task_cancel(job->work.task);
	return sd_bus_reply_method_return(message, NULL);
}

DBUS_DEFINE_GETTER(drive, job, dbus_append_text(reply, job->drive))
DBUS_DEFINE_GETTER(stage, job, dbus_append_text(reply, job->stage))

static const sd_bus_vtable job_vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_PROPERTY("Kind", "s", NULL, offsetof(struct job, kind), DBUS_CONST),
	SD_BUS_PROPERTY("Drive", "s", get_drive, 0, DBUS_CONST),
	SD_BUS_PROPERTY("State", "s", NULL, offsetof(struct job, state), DBUS_EMITS),
	SD_BUS_PROPERTY("Stage", "s", get_stage, 0, DBUS_EMITS),
	SD_BUS_PROPERTY("Done", "u", NULL, offsetof(struct job, done), DBUS_EMITS),
	SD_BUS_PROPERTY("Total", "u", NULL, offsetof(struct job, total), DBUS_EMITS),
	SD_BUS_METHOD_WITH_ARGS("Wait", SD_BUS_NO_ARGS, SD_BUS_RESULT("a{sv}", results),
				method_wait, 0),
	SD_BUS_METHOD("Cancel", NULL, NULL, method_cancel, 0),
	SD_BUS_SIGNAL_WITH_ARGS("Finished", SD_BUS_ARGS("s", error, "s", message), 0),
	SD_BUS_VTABLE_END,
};

static int find_job(sd_bus *bus, const char *path, const char *interface, void *data, void **found,
		    sd_bus_error *error)
{
	struct job *job;

	TAILQ_FOREACH(job, &jobs, entry)
		if (strcmp(job->path, path) == 0)
			break;
	*found = job;
	return job != NULL;
}

static int list_jobs(sd_bus *bus, const char *prefix, void *data, char ***paths,
		     sd_bus_error *error)
{
	struct path_list list = {};
	struct job *job;

	TAILQ_FOREACH(job, &jobs, entry)
		path_list_add(&list, strdup(job->path));
	return path_list_end(&list, paths);
}

int jobs_register(sd_bus *bus)
{
	int ret = sd_bus_add_fallback_vtable(bus, NULL, JOB_PREFIX, JOB_INTERFACE, job_vtable,
					     find_job, NULL);

	return ret < 0 ? ret : sd_bus_add_node_enumerator(bus, NULL, JOB_PREFIX, list_jobs, NULL);
}
