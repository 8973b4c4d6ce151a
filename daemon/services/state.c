// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/failure.h"
#include "base/offload.h"
#include "common/file.h"
#include "formats/input.h"
#include "services/services.h"
#include "services/state.h"

#define STATE_DEFAULT "/var/lib/linmot"

const struct extension services_extension = { .state_size = sizeof(struct service_state) };

struct file_work {
	const char *path;
	const char *other; /* the file's folder, or its new name */
	const void *input;
	void *output;
	size_t size;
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

static int is_there(void *path)
{
	return access(path, F_OK) == 0;
}

bool state_has(const struct drive *drive, const char *name)
{
	char path[PATH_MAX];

	return offload_always(is_there, state_path(drive, name, path));
}

static int remove_file(void *path)
{
	unlink(path);
	return 0;
}

void state_remove(const struct drive *drive, const char *name)
{
	char path[PATH_MAX];

	offload_always(remove_file, state_path(drive, name, path));
}

static int rename_file(void *data)
{
	const struct file_work *work = data;

	rename(work->path, work->other);
	return 0;
}

void state_rename(const struct drive *drive, const char *from, const char *to)
{
	char from_path[PATH_MAX], to_path[PATH_MAX];
	struct file_work work = { state_path(drive, from, from_path),
				  state_path(drive, to, to_path) };

	offload_always(rename_file, &work);
}

static int write_file(void *data)
{
	const struct file_work *work = data;
	int err;

	mkdir(state_root(), 0755);
	if (mkdir(work->other, 0755) && errno != EEXIST)
		return fail(-errno, "cannot write %s: %m", work->other);
	err = input_refuse_pipe(work->path);
	if (err)
		return fail_context(err, "cannot write %s", work->path);
	err = linmot_file_write(work->path, work->input, work->size);
	return err ? fail(err, "cannot write %s: %m", work->path) : 0;
}

int state_write(const struct drive *drive, const char *name, const void *bytes, size_t size)
{
	char path[PATH_MAX], folder[PATH_MAX];
	struct file_work work = { state_path(drive, name, path), state_path(drive, "", folder),
				  bytes, .size = size };
	int err = offload_always(write_file, &work);

	if (!err)
		return 0;
	return fail(-EROFS, "%s; the daemon needs it to recover from a crash", failure_text(err));
}

int state_mark(const struct drive *drive, const char *name)
{
	return state_has(drive, name) ? 0 : state_write(drive, name, "", 0);
}

static int read_file(void *data)
{
	struct file_work *work = data;

	return input_read_file(work->path, work->size, &work->output, &work->size);
}

int state_read_path(const char *path, size_t limit, void **bytes, size_t *size)
{
	struct file_work work = { path, .size = limit };
	int err = offload_always(read_file, &work);

	if (err)
		return fail(err, "cannot read %s: %s", path, failure_text(err));
	*bytes = work.output;
	*size = work.size;
	return 0;
}
