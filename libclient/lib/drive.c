// SPDX-License-Identifier: LGPL-2.1-or-later
/* The user's end of the process image. */

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "internal.h"

/* The kernel needs well under a microsecond for a change, unless the reader has preempted it. */
#define STATUS_TRIES 1000

#define load_acquire(pointer)	      __atomic_load_n(pointer, __ATOMIC_ACQUIRE)
#define store_release(pointer, value) __atomic_store_n(pointer, value, __ATOMIC_RELEASE)

/* In a page of its own that a fork leaves empty, as the child does not get the output area. */
struct ownership {
	struct linmot_queue *queue;
};

static const struct ownership no_ownership;

struct linmot_drive {
	struct linmot_header header;
	int fd;
	void *inputs;
	const struct linmot_status *status;
	const char *ring;
	uint32_t next; /* the first sample not read */
	uint32_t missed;
	const struct ownership *own;
	char *slots;
	uint32_t head;
	uint16_t owner;
	struct group_seat seat;
};

static int open_device(const char *name, int flags)
{
	/* udev's link, and the kernel's own node where there is no udev. */
	static const char *const prefixes[] = { "/dev/linmot/", "/dev/linmot-" };
	char path[sizeof("/dev/linmot/") + LINMOT_NAME_SIZE];
	int fd;

	if (strchr(name, '/')) {
		fd = open(name, flags);
		return fd < 0 ? -errno : fd;
	}
	if (!name[0] || name[0] == '.' || strlen(name) >= LINMOT_NAME_SIZE)
		return -ENOENT;

	for (size_t i = 0; i < LENGTH(prefixes); i++) {
		snprintf(path, sizeof(path), "%s%s", prefixes[i], name);
		fd = open(path, flags);
		if (fd >= 0 || errno != ENOENT)
			break;
	}
	return fd < 0 ? -errno : fd;
}

static int read_header(struct linmot_drive *drive)
{
	struct stat status;
	void *start;

	if (fstat(drive->fd, &status))
		return -errno;
	/* Reading the mapping of an empty file would raise SIGBUS. */
	if (!S_ISCHR(status.st_mode))
		return -ENODEV;

	start = mmap(NULL, sizeof(drive->header), PROT_READ, MAP_SHARED, drive->fd, 0);
	if (start == MAP_FAILED)
		return -errno;
	memcpy(&drive->header, start, sizeof(drive->header));
	munmap(start, sizeof(drive->header));

	if (drive->header.magic != LINMOT_IMAGE_MAGIC)
		return -ENODEV;
	return drive->header.compatible > LINMOT_IMAGE_VERSION ? -EPROTONOSUPPORT : 0;
}

static int map_inputs(struct linmot_drive *drive)
{
	char *area = mmap(NULL, drive->header.input_area_size, PROT_READ, MAP_SHARED, drive->fd, 0);

	if (area == MAP_FAILED)
		return -errno;
	drive->inputs = area;
	drive->status = (const void *)(area + drive->header.status_offset);
	drive->ring = area + drive->header.ring_offset;
	drive->next = load_acquire(&drive->status->head) - 1;
	return 0;
}

static int map_outputs(struct linmot_drive *drive)
{
	struct ownership *own = mmap(NULL, sizeof(*own), PROT_READ | PROT_WRITE,
				     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	void *area;

	if (own == MAP_FAILED)
		return -errno;
	drive->own = own;
	/* A kernel may be built without this call, and a program that never forks needs none. */
	madvise(own, sizeof(*own), MADV_WIPEONFORK);

	area = mmap(NULL, drive->header.output_area_size, PROT_READ | PROT_WRITE, MAP_SHARED,
		    drive->fd, drive->header.output_area_offset);
	if (area == MAP_FAILED)
		return -errno;
	own->queue = area;
	drive->slots = (char *)area + drive->header.queue_offset;
	drive->owner = own->queue->owner;
	return linmot_seat_reserve(&drive->seat);
}

int linmot_drive_open(const char *name, unsigned int flags, struct linmot_drive **drive)
{
	bool own = flags & LINMOT_OPEN_OWN;
	struct linmot_drive *opened;
	int ret;

	*drive = NULL;
	if (flags & ~LINMOT_OPEN_OWN)
		return -EINVAL;
	opened = calloc(1, sizeof(*opened));
	if (!opened)
		return -ENOMEM;

	opened->own = &no_ownership;
	opened->fd = open_device(name, (own ? O_RDWR : O_RDONLY) | O_CLOEXEC | O_NOCTTY);
	ret = opened->fd < 0 ? opened->fd : read_header(opened);
	if (!ret)
		ret = map_inputs(opened);
	if (!ret && own)
		ret = map_outputs(opened);

	if (ret)
		linmot_drive_close(opened);
	else
		*drive = opened;
	return ret;
}

void linmot_drive_close(struct linmot_drive *drive)
{
	if (!drive)
		return;
	/* First, since it is what stops the drive. */
	if (drive->fd >= 0)
		close(drive->fd);
	if (drive->own->queue)
		munmap(drive->own->queue, drive->header.output_area_size);
	if (drive->own != &no_ownership)
		munmap((void *)drive->own, sizeof(*drive->own));
	if (drive->inputs)
		munmap(drive->inputs, drive->header.input_area_size);
	linmot_seat_free(&drive->seat);
	free(drive);
}

bool linmot_drive_is_inherited(const struct linmot_drive *drive)
{
	return drive->owner && !drive->own->queue;
}

struct group_seat *linmot_drive_seat(struct linmot_drive *drive)
{
	return &drive->seat;
}

int linmot_drive_fd(const struct linmot_drive *drive)
{
	return drive->fd;
}

const struct linmot_header *linmot_drive_header(const struct linmot_drive *drive)
{
	return &drive->header;
}

int linmot_drive_wait(struct linmot_drive *drive)
{
	uint32_t head;

	/* The open file is the parent's too, which would miss its wake-up. */
	if (linmot_drive_is_inherited(drive))
		return -EPERM;
	return read(drive->fd, &head, sizeof(head)) < 0 ? -errno : 0;
}

/* False if the kernel has overwritten sample @number, or is doing so. */
static inline bool copy_sample(const struct linmot_drive *drive, uint32_t number,
			       struct linmot_input *sample)
{
	size_t index = number & (drive->header.ring_slots - 1);
	const struct linmot_input *slot =
		(const void *)(drive->ring + index * drive->header.input_size);

	if (load_acquire(&slot->sequence) != number)
		return false;
	*sample = *slot;
	__atomic_thread_fence(__ATOMIC_ACQUIRE);
	return __atomic_load_n(&slot->sequence, __ATOMIC_RELAXED) == number;
}

int linmot_drive_read(struct linmot_drive *drive, struct linmot_input *sample)
{
	uint32_t head, unread;

	/* The kernel never writes the latest slot, so this repeats only after a whole lap. */
	do {
		head = load_acquire(&drive->status->head);
	} while (!copy_sample(drive, head - 1, sample));

	unread = head - drive->next;
	drive->missed = unread ? unread - 1 : 0;
	drive->next = head;
	return unread != 0;
}

int linmot_drive_read_next(struct linmot_drive *drive, struct linmot_input *sample)
{
	uint32_t head = load_acquire(&drive->status->head);
	uint32_t number = drive->next;

	if (number == head)
		return 0;
	if (head - number > drive->header.ring_slots)
		number = head - drive->header.ring_slots;
	/* A sample that is gone has a successor, so this cannot pass the head. */
	while (!copy_sample(drive, number, sample))
		number++;

	drive->missed = number - drive->next;
	drive->next = number + 1;
	return 1;
}

uint32_t linmot_drive_missed(const struct linmot_drive *drive)
{
	return drive->missed;
}

uint32_t linmot_drive_rewind(struct linmot_drive *drive, uint32_t count)
{
	struct linmot_input sample;
	uint32_t done = 0;

	while (done < count && copy_sample(drive, drive->next - 1, &sample)) {
		drive->next--;
		done++;
	}
	return done;
}

static int copy_status(const struct linmot_status *status, void *to, const void *from, size_t size)
{
	for (unsigned int tries = 0; tries < STATUS_TRIES; tries++) {
		uint32_t sequence = load_acquire(&status->sequence);

		memcpy(to, from, size);
		__atomic_thread_fence(__ATOMIC_ACQUIRE);
		if (!(sequence & 1) &&
		    __atomic_load_n(&status->sequence, __ATOMIC_RELAXED) == sequence)
			return 0;
	}
	return -EAGAIN;
}

int linmot_drive_layout(const struct linmot_drive *drive, struct linmot_layout *layout)
{
	return copy_status(drive->status, layout, &drive->status->layout, sizeof(*layout));
}

int linmot_drive_outputs(const struct linmot_drive *drive, struct linmot_output_data *outputs)
{
	return copy_status(drive->status, outputs, &drive->status->outputs, sizeof(*outputs));
}

uint32_t linmot_drive_pending(const struct linmot_drive *drive)
{
	return drive->head - load_acquire(&drive->own->queue->tail);
}

uint16_t linmot_drive_owner(const struct linmot_drive *drive)
{
	return drive->owner;
}

int linmot_drive_commit(struct linmot_drive *drive, const struct linmot_output *commit)
{
	size_t index = drive->head & (drive->header.queue_slots - 1);
	struct linmot_queue *queue = drive->own->queue;

	if (!queue)
		return -EPERM;
	if (drive->head - load_acquire(&queue->tail) >= drive->header.queue_slots)
		return -EAGAIN;

	/* What a later kernel has added to a slot stays zero. */
	*(struct linmot_output *)(drive->slots + index * drive->header.output_size) = *commit;
	store_release(&queue->head, ++drive->head);
	return 0;
}

int linmot_drive_cancel(struct linmot_drive *drive)
{
	if (!drive->own->queue)
		return -EPERM;
	__atomic_store_n(&drive->own->queue->cancel, drive->head, __ATOMIC_SEQ_CST);
	return 0;
}

int linmot_drive_queue(const struct linmot_drive *drive, struct linmot_queue *queue)
{
	if (!drive->own->queue)
		return -EPERM;
	*queue = *drive->own->queue;
	return 0;
}

int linmot_drive_join(struct linmot_drive *drive, struct linmot_drive *other)
{
	struct linmot_join join = { .fd = other->fd };
	int ret;

	if (!drive->own->queue || !other->own->queue)
		return -EPERM;
	ret = linmot_seat_reserve(&other->seat);
	if (ret)
		return ret;
	if (ioctl(drive->fd, LINMOT_IOC_JOIN, &join))
		return -errno;
	linmot_seat_join(&drive->seat, &other->seat);
	return 0;
}

int linmot_drive_leave(struct linmot_drive *drive)
{
	if (!drive->own->queue)
		return -EPERM;
	linmot_seat_leave(&drive->seat);
	return ioctl(drive->fd, LINMOT_IOC_LEAVE) ? -errno : 0;
}
