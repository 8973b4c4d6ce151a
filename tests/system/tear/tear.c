// SPDX-License-Identifier: GPL-2.0
/*
 * The module's own ring and queue behind /dev/linmot-tear, run flat out. A bus would take hours to
 * lap a reader as often, and cannot tell what each byte of a commit should be.
 */

#include <linux/delay.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/sched/signal.h>

/* NOLINTBEGIN(bugprone-suspicious-include) */
#include "core/image.c"
#include "core/queue.c"
/* NOLINTEND(bugprone-suspicious-include) */

#include "tear.h"

static bool unprotected;
module_param(unprotected, bool, 0);
MODULE_PARM_DESC(unprotected,
		 "write a slot that readers may have; free slots before they are copied");

static struct linmot_consumer queue;
static struct linmot_image image;

static long write_samples(void)
{
	while (!signal_pending(current)) {
		struct linmot_input *slot = unprotected ?
						    &image.area->ring[image.head & image.mask] :
						    linmot_image_begin(&image);

		tear_sample(slot, image.head);
		linmot_image_end(&image, slot);
	}
	return -EINTR;
}

static long take_commits(u32 count)
{
	struct linmot_output commit, wanted = {};
	long torn = 0;

	while (queue.tail < count) {
		struct linmot_consumer seen;

		if (signal_pending(current) || linmot_queue_poll(&queue))
			return -EINTR;
		/* Only with a full queue does the owner want the very slot that is being copied. */
		if (queue.head - queue.tail < TEAR_SLOTS && queue.head < count) {
			usleep_range(500, 1000);
			continue;
		}
		seen = queue;
		if (unprotected)
			linmot_queue_drop(&queue);
		usleep_range(500, 1000);

		for (; !linmot_queue_empty(&seen); seen.tail++) {
			tear_commit(&wanted, seen.tail);
			torn += linmot_queue_peek(&seen, &commit) ||
				memcmp(&commit, &wanted, sizeof(commit)) != 0;
			if (!unprotected)
				linmot_queue_pop(&queue);
		}
	}
	return torn;
}

static long tear_ioctl(struct file *file, unsigned int command, unsigned long count)
{
	return command == TEAR_WRITE_SAMPLES ? write_samples() : take_commits(count);
}

static int tear_mmap(struct file *file, struct vm_area_struct *vma)
{
	return remap_vmalloc_range(vma, vma->vm_pgoff ? (void *)queue.area : image.area, 0);
}

static const struct file_operations tear_fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = tear_ioctl,
	.mmap = tear_mmap,
};

static struct miscdevice tear_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "linmot-tear",
	.fops = &tear_fops,
};

static void tear_free(void)
{
	linmot_queue_free(&queue);
	linmot_image_free(&image);
}

static int __init tear_init(void)
{
	int ret = linmot_image_init(&image, TEAR_SLOTS, TEAR_SLOTS);

	if (ret)
		return ret;
	linmot_image_end(&image, linmot_image_begin(&image));
	ret = linmot_queue_init(&queue, TEAR_SLOTS, 1) ?: misc_register(&tear_device);
	if (ret)
		tear_free();
	return ret;
}

static void __exit tear_exit(void)
{
	misc_deregister(&tear_device);
	tear_free();
}

module_init(tear_init);
module_exit(tear_exit);
MODULE_DESCRIPTION("Stress for the process image of linmot");
MODULE_LICENSE("GPL");
