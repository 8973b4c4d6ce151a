// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/image.h"

#include <errno.h>
#include <linmot.h>
#include <string.h>

#include "base/failure.h"
#include "base/task.h"

/* A busy loop goes to and fro between drives, and mapping an image anew costs more than the rest. */
#define IMAGES_KEPT 16

static struct {
	struct linmot_drive *drives[IMAGES_KEPT];
	unsigned int oldest;
	sd_event_source *closer;
} images;

void image_close(void)
{
	for (size_t i = 0; i < IMAGES_KEPT; i++) {
		linmot_drive_close(images.drives[i]);
		images.drives[i] = NULL;
	}
	images.closer = sd_event_source_disable_unref(images.closer);
}

static int on_idle(sd_event_source *source, void *data)
{
	image_close();
	return 0;
}

static int image_open(const char *name, struct linmot_drive **drive)
{
	int ret;

	for (size_t i = 0; i < IMAGES_KEPT; i++) {
		*drive = images.drives[i];
		if (*drive && strcmp(linmot_drive_header(*drive)->name, name) == 0)
			return 0;
	}
	ret = linmot_drive_open(name, 0, drive);
	if (ret < 0)
		return fail(
			-ENOLINK,
			"cannot read /dev/linmot/%s: %s; check the udev rules with `linmotctl doctor`",
			name, strerror(-ret));

	linmot_drive_close(images.drives[images.oldest]);
	images.drives[images.oldest] = *drive;
	images.oldest = (images.oldest + 1) % IMAGES_KEPT;
	if (!images.closer && sd_event_add_defer(task_loop(), &images.closer, on_idle, NULL) >= 0)
		sd_event_source_set_priority(images.closer, SD_EVENT_PRIORITY_IDLE);
	return 0;
}

int image_layout(const char *name, struct linmot_layout *layout)
{
	struct linmot_drive *drive;

	return image_open(name, &drive) ?: linmot_drive_layout(drive, layout);
}

int image_outputs(const char *name, struct linmot_output_data *outputs)
{
	struct linmot_drive *drive;

	return image_open(name, &drive) ?: linmot_drive_outputs(drive, outputs);
}

int image_samples(const char *name, struct linmot_input *samples, size_t count)
{
	struct linmot_drive *drive;
	int ret = image_open(name, &drive);
	size_t done = 0;

	if (ret < 0)
		return ret;
	linmot_drive_read(drive, &samples[0]);
	linmot_drive_rewind(drive, count);
	while (done < count && linmot_drive_read_next(drive, &samples[done]))
		done++;
	return done ?: 1;
}
