// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/file.h"
#include "core/failure.h"
#include "services/state.h"

#define STATE_DEFAULT	  "/var/lib/linmot"
#define THREAD_STACK_SIZE (256 * 1024)

struct file_work {
	int (*run)(struct file_work *work);
	const char *path;
	const void *input;
	void *output;
	size_t size;
	int done_fd;
	int result;
};

static const char *state_root(void)
{
	return getenv("STATE_DIRECTORY") ?: STATE_DEFAULT;
}

char *state_path(const struct drive *drive, const char *name, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, "%s/%s/%s", state_root(), drive->name, name);
	return path;
}

bool state_has(const struct drive *drive, const char *name)
{
	char path[PATH_MAX];

	return access(state_path(drive, name, path), F_OK) == 0;
}

void state_remove(const struct drive *drive, const char *name)
{
	char path[PATH_MAX];

	unlink(state_path(drive, name, path));
}

void state_rename(const struct drive *drive, const char *from, const char *to)
{
	char from_path[PATH_MAX], to_path[PATH_MAX];

	rename(state_path(drive, from, from_path), state_path(drive, to, to_path));
}

static void *work_thread(void *data)
{
	struct file_work *work = data;

	work->result = work->run(work);
	eventfd_write(work->done_fd, 1);
	return NULL;
}

/* fsync() takes seconds on some memory cards, which the event loop cannot spare. */
static int run_aside(struct file_work *work)
{
	pthread_attr_t attributes;
	pthread_t thread;
	int err;

	work->done_fd = eventfd(0, EFD_CLOEXEC);
	if (work->done_fd < 0)
		return -errno;
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, THREAD_STACK_SIZE);
	err = -pthread_create(&thread, &attributes, work_thread, work);
	pthread_attr_destroy(&attributes);

	if (!err) {
		task_shield_begin();
		task_wait_fd(work->done_fd, EPOLLIN, TASK_FOREVER);
		task_shield_end();
		pthread_join(thread, NULL);
		err = work->result;
	}
	close(work->done_fd);
	return err;
}

static int write_file(struct file_work *work)
{
	return linmot_file_write(work->path, work->input, work->size);
}

static int read_file(struct file_work *work)
{
	return linmot_file_read(work->path, work->size, &work->output, &work->size);
}

int state_write(const struct drive *drive, const char *name, const void *bytes, size_t size)
{
	char path[PATH_MAX];
	struct file_work work = { write_file, path, .input = bytes, .size = size };
	int err;

	mkdir(state_root(), 0755);
	if (mkdir(state_path(drive, "", path), 0755) && errno != EEXIST) {
		err = -errno;
	} else {
		state_path(drive, name, path);
		err = run_aside(&work);
	}
	if (!err)
		return 0;
	fail(err, "%m");
	return fail(-EROFS, "cannot write %s: %s; the daemon needs it to recover from a crash",
		    path, failure_text(err));
}

int state_mark(const struct drive *drive, const char *name)
{
	return state_has(drive, name) ? 0 : state_write(drive, name, "", 0);
}

int state_read_path(const char *path, size_t limit, void **bytes, size_t *size)
{
	struct file_work work = { read_file, path, .size = limit };
	int err = run_aside(&work);

	if (err)
		return fail(err, "cannot read %s: %m", path);
	*bytes = work.output;
	*size = work.size;
	return 0;
}
