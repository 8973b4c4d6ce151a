/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of <linmot.h>: a drive's process image. <linux/linmot.h> describes the structures. */
#ifndef LINMOT_DRIVE_H
#define LINMOT_DRIVE_H

struct linmot_drive;

/*
 * Become the drive's one owner, who may commit. Closing, or dying, stops a drive that is on.
 * A forked child is no owner: it may read and close, and all else fails with -EPERM.
 */
#define LINMOT_OPEN_OWN (1U << 0)

/*
 * Opens the drive of that name, or the device at that path if @name has a '/'. May block.
 * -ENOENT: no such drive. -EBUSY: it has an owner. -EACCES: the user is not in the group linmot.
 * -ENODEV: the path is not a drive's device.
 * -EPROTONOSUPPORT: the module's image is too new for this library.
 */
int linmot_drive_open(const char *name, unsigned int flags, struct linmot_drive **drive);

/* May block. @drive may be NULL. */
void linmot_drive_close(struct linmot_drive *drive);

/* For poll(): readable when linmot_drive_wait() would not block. Real-time safe. */
int linmot_drive_fd(const struct linmot_drive *drive);

/* Real-time safe. */
const struct linmot_header *linmot_drive_header(const struct linmot_drive *drive);

/*
 * Waits for a cycle's inputs, with one system call. All drives of the bus have theirs then, on the
 * bus or not. May block. -EINTR: a signal came. -ENODEV: the drive was removed.
 */
int linmot_drive_wait(struct linmot_drive *drive);

/* Copies the latest sample. Returns 1 if it was not read before, otherwise 0. Real-time safe. */
int linmot_drive_read(struct linmot_drive *drive, struct linmot_input *sample);

/*
 * Copies the oldest sample that was not read. Returns 1, or 0 if there is none. Real-time safe.
 * The first is the one that was the latest at opening.
 */
int linmot_drive_read_next(struct linmot_drive *drive, struct linmot_input *sample);

/* How many samples the last read passed over, or found overwritten. Real-time safe. */
uint32_t linmot_drive_missed(const struct linmot_drive *drive);

/* Makes up to @count earlier samples unread again. Returns how many. Real-time safe. */
uint32_t linmot_drive_rewind(struct linmot_drive *drive, uint32_t count);

/*
 * What the drive's map carries, and what the drive is being sent. Real-time safe.
 * -EAGAIN: the kernel is changing it, and the caller may be what keeps it from finishing.
 */
int linmot_drive_layout(const struct linmot_drive *drive, struct linmot_layout *layout);
int linmot_drive_outputs(const struct linmot_drive *drive, struct linmot_output_data *outputs);

/* Queues one commit, whole. Real-time safe. -EAGAIN: the queue is full. -EPERM: not the owner. */
int linmot_drive_commit(struct linmot_drive *drive, const struct linmot_output *commit);

/* Drops the commits that the kernel has not taken. Real-time safe. -EPERM: not the owner. */
int linmot_drive_cancel(struct linmot_drive *drive);

/* The owner's queue, with its counts of late and refused commits. Real-time safe. -EPERM. */
int linmot_drive_queue(const struct linmot_drive *drive, struct linmot_queue *queue);

/*
 * Puts @drive into @other's group: when one of a group stops, faults or is lost, the kernel stops
 * the others. Both must be owned. May block.
 */
int linmot_drive_join(struct linmot_drive *drive, struct linmot_drive *other);
int linmot_drive_leave(struct linmot_drive *drive);

#endif /* LINMOT_DRIVE_H */
