// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/image.h"

#include <errno.h>
#include <linmot.h>
#include <string.h>

#include "core/failure.h"
#include "core/task.h"

static struct {
	struct linmot_drive *drive;
	sd_event_source *closer;
} image;

void image_close(void)
{
	linmot_drive_close(image.drive);
	image.drive = NULL;
	image.closer = sd_event_source_disable_unref(image.closer);
}

static int on_idle(sd_event_source *source, void *data)
{
	image_close();
	return 0;
}

static int image_open(const char *name)
{
	int ret;

	if (image.drive && strcmp(linmot_drive_header(image.drive)->name, name) == 0)
		return 0;
	image_close();
	ret = linmot_drive_open(name, 0, &image.drive);
	if (ret < 0)
		return fail(
			-ENOLINK,
			"cannot read /dev/linmot/%s: %s; check the udev rules with `linmotctl doctor`",
			name, strerror(-ret));
	if (sd_event_add_defer(task_loop(), &image.closer, on_idle, NULL) >= 0)
		sd_event_source_set_priority(image.closer, SD_EVENT_PRIORITY_IDLE);
	return 0;
}

int image_layout(const char *name, struct linmot_layout *layout)
{
	return image_open(name) ?: linmot_drive_layout(image.drive, layout);
}

int image_samples(const char *name, struct linmot_input *samples, size_t count)
{
	int ret = image_open(name);
	size_t done = 0;

	if (ret < 0)
		return ret;
	linmot_drive_read(image.drive, &samples[0]);
	linmot_drive_rewind(image.drive, count);
	while (done < count && linmot_drive_read_next(image.drive, &samples[done]))
		done++;
	return done ?: 1;
}
