// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/image.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

#include "core/drive.h"
#include "core/failure.h"
#include "core/task.h"

#define READ_TRIES 100

static struct {
	const struct linmot_header *header;
	sd_event_source *closer;
} image;

void image_close(void)
{
	if (image.header)
		munmap((void *)image.header, image.header->input_area_size);
	image.header = NULL;
	image.closer = sd_event_source_disable_unref(image.closer);
}

static int on_idle(sd_event_source *source, void *data)
{
	image_close();
	return 0;
}

static int map_device(int fd)
{
	struct linmot_header *header = mmap(NULL, sizeof(*header), PROT_READ, MAP_SHARED, fd, 0);
	size_t size;

	if (header == MAP_FAILED)
		return -errno;
	size = header->compatible <= LINMOT_IMAGE_VERSION ? header->input_area_size : 0;
	munmap(header, sizeof(*header));
	if (!size)
		return -EPROTO;
	header = mmap(NULL, size, PROT_READ, MAP_SHARED, fd, 0);
	if (header == MAP_FAILED)
		return -errno;
	image.header = header;
	return 0;
}

static int image_open(const char *name)
{
	char path[64];
	int fd, ret;

	if (image.header && strcmp(image.header->name, name) == 0)
		return 0;
	image_close();
	snprintf(path, sizeof(path), DRIVE_DEVICE_FORMAT, name);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	ret = fd < 0 ? -errno : map_device(fd);
	if (fd >= 0)
		close(fd);
	if (ret < 0)
		return fail(-ENOLINK,
			    "cannot read %s: %s; check the udev rules with `linmotctl doctor`",
			    path, strerror(-ret));
	if (sd_event_add_defer(task_loop(), &image.closer, on_idle, NULL) >= 0)
		sd_event_source_set_priority(image.closer, SD_EVENT_PRIORITY_IDLE);
	return 0;
}

static const struct linmot_status *status_of(const struct linmot_header *header)
{
	return (const void *)((const char *)header + header->status_offset);
}

int image_layout(const char *name, struct linmot_layout *layout)
{
	const struct linmot_status *status;
	int ret = image_open(name);

	if (ret < 0)
		return ret;
	status = status_of(image.header);
	for (int i = 0; i < READ_TRIES; i++) {
		uint32_t sequence = __atomic_load_n(&status->sequence, __ATOMIC_ACQUIRE);

		*layout = status->layout;
		__atomic_thread_fence(__ATOMIC_ACQUIRE);
		if (!(sequence & 1) &&
		    sequence == __atomic_load_n(&status->sequence, __ATOMIC_RELAXED))
			return 0;
	}
	return -EAGAIN;
}

static bool copy_sample(const struct linmot_header *header, uint32_t number,
			struct linmot_input *sample)
{
	const struct linmot_input *slot =
		(const void *)((const char *)header + header->ring_offset +
			       (size_t)(number % header->ring_slots) * header->input_size);

	if (__atomic_load_n(&slot->sequence, __ATOMIC_ACQUIRE) != number)
		return false;
	*sample = *slot;
	__atomic_thread_fence(__ATOMIC_ACQUIRE);
	return __atomic_load_n(&slot->sequence, __ATOMIC_RELAXED) == number && sample->epoch;
}

int image_samples(const char *name, struct linmot_input *samples, size_t count)
{
	int ret = image_open(name);

	for (int i = 0; ret == 0 && i < READ_TRIES; i++) {
		uint32_t head = __atomic_load_n(&status_of(image.header)->head, __ATOMIC_ACQUIRE);

		for (uint32_t back = MIN(count, image.header->ring_slots); back; back--)
			ret += copy_sample(image.header, head - back, &samples[ret]);
	}
	return ret ?: -EAGAIN;
}
