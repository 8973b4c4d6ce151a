// SPDX-License-Identifier: GPL-2.0
/* The character device. It never touches the bus, which may be gone while files are open. */

#include <linux/file.h>
#include <linux/fs.h>
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#include "compat.h"
#include "core/drive.h"
#include "core/owner.h"

#define CHARDEV_MINORS 4096

struct chardev_file {
	struct linmot_drive *drive;
	struct linmot_owner *owner;
	fl_owner_t opener; /* only compared */
	u32 told; /* the head that read() returned last */
};

static const struct file_operations chardev_fops;
static DEFINE_IDA(chardev_minors);
static dev_t chardev_first;

static int chardev_open(struct inode *inode, struct file *filp)
{
	struct linmot_drive *drive = container_of(inode->i_cdev, struct linmot_drive, cdev);
	struct chardev_file *file;

	if (READ_ONCE(drive->removed))
		return -ENODEV;
	if (!(filp->f_mode & FMODE_READ))
		return -EINVAL;

	file = kzalloc(sizeof(*file), GFP_KERNEL_ACCOUNT);
	if (!file)
		return -ENOMEM;
	file->drive = drive;
	file->opener = current->files;
	file->told = READ_ONCE(drive->image.head);

	if (filp->f_mode & FMODE_WRITE) {
		struct linmot_owner *owner = linmot_owner_create(drive);

		if (IS_ERR(owner)) {
			kfree(file);
			return PTR_ERR(owner);
		}
		file->owner = owner;
	}
	filp->private_data = file;
	return stream_open(inode, filp);
}

/* A mapping or a child's descriptor can put off the release for ever, and the stop cannot wait. */
static int chardev_flush(struct file *filp, fl_owner_t closer)
{
	struct chardev_file *file = filp->private_data;

	if (file->owner && closer == file->opener)
		linmot_owner_resign(file->owner);
	return 0;
}

static int chardev_release(struct inode *inode, struct file *filp)
{
	struct chardev_file *file = filp->private_data;

	if (file->owner)
		linmot_owner_destroy(file->owner);
	kfree(file);
	return 0;
}

static bool chardev_has_news(const struct chardev_file *file)
{
	return READ_ONCE(file->drive->image.head) != READ_ONCE(file->told) ||
	       READ_ONCE(file->drive->removed);
}

static ssize_t chardev_read(struct file *filp, char __user *to, size_t size, loff_t *position)
{
	struct chardev_file *file = filp->private_data;
	struct linmot_drive *drive = file->drive;
	u32 head;

	if (size < sizeof(head))
		return -EINVAL;
	if (filp->f_flags & O_NONBLOCK && !chardev_has_news(file))
		return -EAGAIN;
	if (swait_event_interruptible_exclusive(drive->readers, chardev_has_news(file)))
		return -ERESTARTSYS;
	if (READ_ONCE(drive->removed))
		return -ENODEV;

	/* Pairs with linmot_image_end(). */
	head = smp_load_acquire(&drive->image.head);
	if (put_user(head, (u32 __user *)to))
		return -EFAULT;
	WRITE_ONCE(file->told, head);
	return sizeof(head);
}

static __poll_t chardev_poll(struct file *filp, poll_table *table)
{
	struct chardev_file *file = filp->private_data;

	poll_wait(filp, &file->drive->pollers, table);
	/* Pairs with the barrier before the cycle looks for waiters. */
	smp_mb();
	if (READ_ONCE(file->drive->removed))
		return EPOLLHUP | EPOLLERR;
	return chardev_has_news(file) ? EPOLLIN | EPOLLRDNORM : 0;
}

static int chardev_mmap(struct file *filp, struct vm_area_struct *vma)
{
	struct chardev_file *file = filp->private_data;

	if (!(vma->vm_flags & VM_MAYSHARE))
		return -EINVAL;
	if (vma->vm_flags & VM_EXEC)
		return -EACCES;
	vm_flags_clear(vma, VM_MAYEXEC);

	if (vma->vm_pgoff == LINMOT_OUTPUT_AREA_OFFSET >> PAGE_SHIFT) {
		if (!file->owner)
			return -EACCES;
		vm_flags_set(vma, VM_DONTCOPY);
		return remap_vmalloc_range(vma, file->owner->queue.area, 0);
	}

	if (vma->vm_pgoff)
		return -EINVAL;
	if (vma->vm_flags & VM_WRITE)
		return -EACCES;
	vm_flags_clear(vma, VM_MAYWRITE);
	return remap_vmalloc_range(vma, file->drive->image.area, 0);
}

static int chardev_join(struct linmot_owner *owner, const void __user *arg)
{
	const struct chardev_file *other;
	struct linmot_join join;
	struct file *filp;
	int ret = -EBADF;

	if (copy_from_user(&join, arg, sizeof(join)))
		return -EFAULT;
	if (join.flags)
		return -EINVAL;

	filp = fget(join.fd);
	if (!filp)
		return -EBADF;
	if (filp->f_op == &chardev_fops) {
		other = filp->private_data;
		ret = other->owner ? linmot_owner_join(owner, other->owner) : -EPERM;
	}
	fput(filp);
	return ret;
}

static long chardev_ioctl(struct file *filp, unsigned int command, unsigned long arg)
{
	struct chardev_file *file = filp->private_data;

	if (command != LINMOT_IOC_JOIN && command != LINMOT_IOC_LEAVE)
		return -ENOTTY;
	if (!file->owner)
		return -EPERM;
	if (READ_ONCE(file->drive->removed))
		return -ENODEV;

	if (command == LINMOT_IOC_JOIN)
		return chardev_join(file->owner, (const void __user *)arg);
	linmot_owner_leave(file->owner);
	return 0;
}

static const struct file_operations chardev_fops = {
	.owner = THIS_MODULE,
	.open = chardev_open,
	.flush = chardev_flush,
	.release = chardev_release,
	.read = chardev_read,
	.poll = chardev_poll,
	.mmap = chardev_mmap,
	.unlocked_ioctl = chardev_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static ssize_t name_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", container_of(dev, struct linmot_drive, dev)->config.name);
}
static DEVICE_ATTR_RO(name);

static struct attribute *chardev_attrs[] = {
	&dev_attr_name.attr,
	NULL,
};
ATTRIBUTE_GROUPS(chardev);

static struct class chardev_class = {
	.name = "linmot",
	.dev_groups = chardev_groups,
};

static void chardev_hang_up(struct linmot_drive *drive)
{
	WRITE_ONCE(drive->removed, true);
	swake_up_all(&drive->readers);
	wake_up_interruptible_all(&drive->pollers);
}

int linmot_chardev_add(struct linmot_drive *drive)
{
	int minor, ret;

	minor = ida_alloc_max(&chardev_minors, CHARDEV_MINORS - 1, GFP_KERNEL);
	if (minor < 0)
		return minor;

	drive->dev.class = &chardev_class;
	drive->dev.devt = MKDEV(MAJOR(chardev_first), minor);
	cdev_init(&drive->cdev, &chardev_fops);
	drive->cdev.owner = THIS_MODULE;

	ret = dev_set_name(&drive->dev, "linmot-%s", drive->config.name);
	if (!ret)
		ret = cdev_device_add(&drive->cdev, &drive->dev);
	if (ret) {
		chardev_hang_up(drive);
		ida_free(&chardev_minors, minor);
	}
	return ret;
}

void linmot_chardev_del(struct linmot_drive *drive)
{
	chardev_hang_up(drive);
	cdev_device_del(&drive->cdev, &drive->dev);
	ida_free(&chardev_minors, MINOR(drive->dev.devt));
}

int linmot_chardev_init(void)
{
	int ret;

	ret = alloc_chrdev_region(&chardev_first, 0, CHARDEV_MINORS, "linmot");
	if (ret)
		return ret;
	ret = class_register(&chardev_class);
	if (ret)
		unregister_chrdev_region(chardev_first, CHARDEV_MINORS);
	return ret;
}

void linmot_chardev_exit(void)
{
	class_unregister(&chardev_class);
	unregister_chrdev_region(chardev_first, CHARDEV_MINORS);
	ida_destroy(&chardev_minors);
}
