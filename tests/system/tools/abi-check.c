// SPDX-License-Identifier: GPL-2.0-or-later
/* The character device and the netlink family, as their headers describe them. Needs no drive. */

#include <errno.h>
#include <fcntl.h>
#include <linux/linmot_can.h>
#include <poll.h>
#include <sched.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#include "support/raw_netlink.h"

#define CYCLE_NS 1000000
#define DEVICE_A "/dev/linmot-a"
#define DEVICE_B "/dev/linmot-b"
#define NOBODY	 65534

#define assert_errno(call, expected) assert_int_equal((long)(call) == -1 ? errno : 0, expected)

static struct raw_netlink netlink;

static int new_bus(const char *name, const char *interface, uint32_t cycle_ns)
{
	return raw_netlink_call(&netlink,
				raw_netlink_new_bus(&netlink, name, LINMOT_PROTOCOL_POWERLINK,
						    interface, cycle_ns));
}

static int new_drive(const char *name, uint32_t node)
{
	return raw_netlink_call(&netlink, raw_netlink_new_drive(&netlink, "bus", name, node));
}

static int create(void **state)
{
	return new_bus("bus", "absent0", CYCLE_NS) || new_drive("a", 1) || new_drive("b", 2);
}

static int destroy(void **state)
{
	int ret = raw_netlink_do(&netlink, LINMOT_CMD_BUS_DEL, "bus", NULL);

	return ret == -ENODEV ? 0 : ret;
}

static int open_device(const char *path, int flags)
{
	int fd = open(path, flags | O_CLOEXEC);

	assert_return_code(fd, errno);
	return fd;
}

static struct linmot_header *map_inputs(int fd)
{
	struct linmot_header *header = mmap(NULL, sizeof(*header), PROT_READ, MAP_SHARED, fd, 0);
	struct linmot_header *whole;

	assert_ptr_not_equal(header, MAP_FAILED);
	whole = mmap(NULL, header->input_area_size, PROT_READ, MAP_SHARED, fd, 0);
	assert_ptr_not_equal(whole, MAP_FAILED);
	munmap(header, sizeof(*header));
	return whole;
}

static struct linmot_queue *map_outputs(int fd, const struct linmot_header *header, int protection)
{
	return mmap(NULL, header->output_area_size, protection, MAP_SHARED, fd,
		    header->output_area_offset);
}

static const struct linmot_input *next_sample(int fd, const struct linmot_header *header)
{
	const struct linmot_input *sample;
	uint32_t head;

	assert_int_equal(read(fd, &head, sizeof(head)), sizeof(head));
	sample = (const void *)((const char *)header + header->ring_offset +
				(size_t)((head - 1) % header->ring_slots) * header->input_size);
	assert_int_equal(sample->sequence, head - 1);
	return sample;
}

static void release(int fd, struct linmot_header *header)
{
	munmap(header, header->input_area_size);
	close(fd);
}

/* What @function returns in a child process. */
static int in_child(int (*function)(void *arg), void *arg)
{
	pid_t pid = fork();
	int status;

	assert_return_code(pid, errno);
	if (!pid)
		_exit(function(arg));
	assert_int_equal(waitpid(pid, &status, 0), pid);
	assert_true(WIFEXITED(status));
	return WEXITSTATUS(status);
}

static void header_describes_the_drive(void **state)
{
	int fd = open_device(DEVICE_A, O_RDONLY);
	struct linmot_header *header = map_inputs(fd);
	struct stat info;

	assert_int_equal(header->magic, LINMOT_IMAGE_MAGIC);
	assert_in_range(LINMOT_IMAGE_VERSION, header->compatible, header->version);
	assert_string_equal(header->name, "a");
	assert_string_equal(header->bus, "bus");
	assert_int_equal(header->cycle_ns, CYCLE_NS);
	assert_int_equal(header->watchdog_cycles, 100);

	assert_int_equal(raw_netlink_do(&netlink, LINMOT_CMD_DRIVE_GET, NULL, "a"), 0);
	assert_return_code(fstat(fd, &info), errno);
	assert_int_equal(nla_get_u32(netlink.attrs[LINMOT_A_DEVICE]), info.st_rdev);
	release(fd, header);
}

static void samples_come_without_a_drive(void **state)
{
	int fd = open_device(DEVICE_A, O_RDONLY);
	struct linmot_header *header = map_inputs(fd);
	struct pollfd readable = { .fd = fd, .events = POLLIN };
	const struct linmot_input *first = next_sample(fd, header), *second;
	uint32_t head;

	assert_int_equal(poll(&readable, 1, 1000), 1);
	second = next_sample(fd, header);
	assert_true(second->cycle > first->cycle);
	assert_int_equal(second->time_ns, second->cycle * CYCLE_NS);
	assert_int_equal(second->link, LINMOT_LINK_ABSENT);
	assert_int_equal(second->flags, 0);

	assert_errno(read(fd, &head, 2), EINVAL);
	assert_return_code(fcntl(fd, F_SETFL, O_NONBLOCK), errno);
	while (read(fd, &head, sizeof(head)) > 0)
		;
	assert_int_equal(errno, EAGAIN);
	release(fd, header);
}

static void nobody_can_write_the_inputs(void **state)
{
	static const int modes[] = { O_RDONLY, O_RDWR };
	size_t i;

	for (i = 0; i < 2; i++) {
		int fd = open_device(DEVICE_A, modes[i]);
		struct linmot_header *header = map_inputs(fd);
		size_t size = header->input_area_size;

		assert_errno(mprotect(header, size, PROT_READ | PROT_WRITE), EACCES);
		assert_errno(mprotect(header, size, PROT_READ | PROT_EXEC), EACCES);
		assert_errno(mmap(NULL, size, PROT_WRITE, MAP_SHARED, fd, 0), EACCES);
		assert_errno(mmap(NULL, size, PROT_WRITE, MAP_PRIVATE, fd, 0), EINVAL);
		assert_errno(mmap(NULL, 2 * size, PROT_READ, MAP_SHARED, fd, 0), EINVAL);
		assert_errno(mremap(header, size, 2 * size, MREMAP_MAYMOVE), EFAULT);
		assert_int_equal(write(fd, "x", 1), -1);
		release(fd, header);
	}
}

static void a_reader_cannot_act(void **state)
{
	int owner = open_device(DEVICE_B, O_RDWR), fd = open_device(DEVICE_A, O_RDONLY);
	struct linmot_header *header = map_inputs(fd);
	struct linmot_join join = { .fd = owner };

	assert_errno(map_outputs(fd, header, PROT_READ), EACCES);
	assert_errno(map_outputs(fd, header, PROT_READ | PROT_WRITE), EACCES);
	assert_errno(ioctl(fd, LINMOT_IOC_JOIN, &join), EPERM);
	assert_errno(ioctl(fd, LINMOT_IOC_LEAVE), EPERM);
	join.fd = fd;
	assert_errno(ioctl(owner, LINMOT_IOC_JOIN, &join), EPERM);
	release(fd, header);
	close(owner);
}

static void former_owners_are_limited(void **state)
{
	int reader = open_device(DEVICE_A, O_RDONLY);
	struct linmot_header *header = map_inputs(reader);
	void *kept[16];

	for (size_t i = 0; i < 16; i++) {
		int fd = open_device(DEVICE_A, O_RDWR);

		kept[i] = map_outputs(fd, header, PROT_READ);
		close(fd);
	}
	assert_errno(open(DEVICE_A, O_RDWR), EMFILE);
	for (size_t i = 0; i < 16; i++)
		munmap(kept[i], header->output_area_size);
	close(open_device(DEVICE_A, O_RDWR));
	release(reader, header);
}

static void ownership_ends_with_the_close(void **state)
{
	int fd = open_device(DEVICE_A, O_RDWR);
	struct linmot_header *header = map_inputs(fd);
	struct linmot_queue *old = map_outputs(fd, header, PROT_READ | PROT_WRITE), *queue;

	assert_ptr_not_equal(old, MAP_FAILED);
	assert_errno(open(DEVICE_A, O_RDWR), EBUSY);
	assert_int_equal(raw_netlink_do(&netlink, LINMOT_CMD_DRIVE_GET, NULL, "a"), 0);
	assert_int_equal(nla_get_u32(netlink.attrs[LINMOT_A_OWNER]), getpid());

	/* The old mapping stays, and must not reach the next owner's queue. */
	close(fd);
	fd = open_device(DEVICE_A, O_RDWR);
	queue = map_outputs(fd, header, PROT_READ | PROT_WRITE);
	assert_ptr_not_equal(queue, MAP_FAILED);
	old->head = 1;
	next_sample(fd, header);
	assert_int_equal(next_sample(fd, header)->owner, queue->owner);
	assert_int_not_equal(queue->owner, old->owner);
	assert_int_equal(old->tail + queue->head + queue->tail, 0);

	/* A drive that is not online takes nothing, and says so. */
	queue->head = 1;
	next_sample(fd, header);
	next_sample(fd, header);
	assert_int_equal(queue->tail, 1);
	assert_int_equal(queue->refused, 1);

	munmap(old, header->output_area_size);
	munmap(queue, header->output_area_size);
	release(fd, header);
}

static int probe_mapping(void *mapping)
{
	return msync(mapping, 1, MS_ASYNC) ? errno : 0;
}

static void a_child_neither_commits_nor_disowns(void **state)
{
	int fd = open_device(DEVICE_A, O_RDWR);
	struct linmot_header *header = map_inputs(fd);
	struct linmot_queue *queue = map_outputs(fd, header, PROT_READ | PROT_WRITE);

	assert_int_equal(in_child(probe_mapping, header), 0);
	assert_int_equal(in_child(probe_mapping, queue), ENOMEM);
	assert_errno(open(DEVICE_A, O_RDWR), EBUSY);
	munmap(queue, header->output_area_size);
	release(fd, header);
}

static void groups_take_owners_only(void **state)
{
	int a = open_device(DEVICE_A, O_RDWR), b = open_device(DEVICE_B, O_RDWR);

	assert_errno(ioctl(a, LINMOT_IOC_JOIN, &(struct linmot_join){ .fd = a }), EINVAL);
	assert_errno(ioctl(a, LINMOT_IOC_JOIN, &(struct linmot_join){ .fd = -1 }), EBADF);
	assert_errno(ioctl(a, LINMOT_IOC_JOIN, &(struct linmot_join){ .fd = 1 }), EBADF);
	assert_errno(ioctl(a, LINMOT_IOC_JOIN, (&(struct linmot_join){ b, 1 })), EINVAL);
	assert_errno(ioctl(a, LINMOT_IOC_JOIN, NULL), EFAULT);
	assert_errno(ioctl(a, LINMOT_IOC_JOIN, &(struct linmot_join){ .fd = b }), 0);
	assert_errno(ioctl(b, LINMOT_IOC_JOIN, &(struct linmot_join){ .fd = a }), EBUSY);
	assert_errno(ioctl(b, LINMOT_IOC_LEAVE), 0);
	assert_errno(ioctl(b, LINMOT_IOC_JOIN, &(struct linmot_join){ .fd = a }), 0);
	assert_errno(ioctl(a, _IO(LINMOT_IOC_MAGIC, 0xff)), ENOTTY);
	close(a);
	close(b);
}

static void open_files_outlive_the_bus(void **state)
{
	int fd = open_device(DEVICE_A, O_RDWR);
	struct linmot_header *header = map_inputs(fd);
	struct pollfd readable = { .fd = fd, .events = POLLIN };
	uint32_t head;

	assert_int_equal(raw_netlink_do(&netlink, LINMOT_CMD_BUS_DEL, "bus", NULL), 0);
	assert_errno(open(DEVICE_A, O_RDONLY), ENOENT);
	assert_errno(read(fd, &head, sizeof(head)), ENODEV);
	assert_int_equal(poll(&readable, 1, 0), 1);
	assert_true(readable.revents & POLLHUP);
	assert_string_equal(header->name, "a");
	assert_errno(syscall(SYS_delete_module, "linmot", O_NONBLOCK), EWOULDBLOCK);
	release(fd, header);
}

static void wrong_requests_are_refused(void **state)
{
	struct nl_msg *message;

	assert_int_equal(new_bus("bus", "absent1", CYCLE_NS), -EEXIST);
	assert_int_equal(new_bus("other", "absent0", CYCLE_NS), -EBUSY);
	assert_int_equal(new_bus("other", "lo", CYCLE_NS), -EMEDIUMTYPE);
	assert_int_equal(new_bus("other", "absent1", LINMOT_CYCLE_MIN_NS - 1), -EINVAL);
	assert_int_equal(new_bus("../other", "absent1", CYCLE_NS), -EINVAL);
	assert_int_equal(new_drive("a", 3), -EEXIST);
	assert_int_equal(new_drive("c", 1), -EADDRINUSE);
	assert_int_equal(new_drive("c", 240), -ERANGE);
	assert_int_equal(new_drive("", 3), -EINVAL);
	assert_int_equal(new_drive("c\xe4", 3), -EINVAL);
	assert_int_equal(raw_netlink_do(&netlink, LINMOT_CMD_DRIVE_DEL, NULL, NULL), -EINVAL);
	assert_int_equal(raw_netlink_do(&netlink, LINMOT_CMD_DRIVE_DEL, "bus", "a"), -EINVAL);
	assert_int_equal(raw_netlink_do(&netlink, LINMOT_CMD_DRIVE_STOP, NULL, "a"), -ENOLINK);
	assert_int_equal(raw_netlink_do(&netlink, LINMOT_CMD_BUS_SCAN, "bus", NULL), -ENETDOWN);

	message = raw_netlink_message(&netlink, LINMOT_CMD_DRIVE_ADMIT, NULL, "a");
	nla_put_u32(message, LINMOT_A_SESSION, 7);
	assert_int_equal(raw_netlink_call(&netlink, message), -ESTALE);
}

static int set_traits(const struct linmot_traits *traits)
{
	struct nl_msg *message = raw_netlink_message(&netlink, LINMOT_CMD_DRIVE_SET, NULL, "a");

	nla_put(message, LINMOT_A_TRAITS, sizeof(*traits), traits);
	return raw_netlink_call(&netlink, message);
}

static void traits_need_a_start_and_known_bits(void **state)
{
	assert_int_equal(set_traits(&(struct linmot_traits){ .max_velocity = 1 }), -ENOLINK);
	assert_int_equal(set_traits(&(struct linmot_traits){ .flags = 1U << 31 }), -EINVAL);
	assert_int_equal(set_traits(&(struct linmot_traits){ .reserved[4] = 1 }), -EINVAL);
}

static void a_can_masters_address_is_taken(void **state)
{
	for (uint32_t protocol = LINMOT_PROTOCOL_CANOPEN; protocol <= LINMOT_PROTOCOL_DEVICENET;
	     protocol++) {
		struct nl_msg *message = raw_netlink_new_bus(&netlink, "can", protocol, "absent1",
							     10 * CYCLE_NS);
		struct nlattr *params = nla_nest_start(message, LINMOT_A_PARAMS | NLA_F_NESTED);

		nla_put_u32(message, LINMOT_A_CAN_BUS_BITRATE, 500000);
		nla_put_u32(message, LINMOT_A_CAN_BUS_MASTER_NODE, 9);
		nla_put_u32(message, LINMOT_A_CAN_BUS_SUPERVISION_MS, 1000);
		nla_nest_end(message, params);
		assert_int_equal(raw_netlink_call(&netlink, message), 0);
		message = raw_netlink_new_drive(&netlink, "can", "c", 9);
		assert_int_equal(raw_netlink_call(&netlink, message), -EADDRINUSE);
		assert_int_equal(raw_netlink_do(&netlink, LINMOT_CMD_BUS_DEL, "can", NULL), 0);
	}
}

/* The number of commands that change something and were not refused with EPERM. */
static int count_permitted(void)
{
	struct raw_netlink own;
	int command, permitted = 0;

	if (raw_netlink_open(&own))
		return 100;
	for (command = LINMOT_CMD_BUS_NEW; command <= LINMOT_CMD_DRIVE_SET; command++)
		if (command != LINMOT_CMD_BUS_GET && command != LINMOT_CMD_DRIVE_GET &&
		    command != LINMOT_CMD_MAILBOX_DONE && command != LINMOT_CMD_EVENT)
			permitted += raw_netlink_do(&own, command, NULL, NULL) != -EPERM;
	raw_netlink_close(&own);
	return permitted;
}

static int act_as_nobody(void *arg)
{
	struct raw_netlink own;

	if (setuid(NOBODY) || raw_netlink_open(&own))
		return 100;
	if (raw_netlink_do(&own, LINMOT_CMD_DRIVE_GET, NULL, "a"))
		return 101;
	if (open(DEVICE_A, O_RDONLY) != -1 || errno != EACCES)
		return 102;
	return count_permitted();
}

static int act_as_root_of_a_container(void *arg)
{
	return unshare(CLONE_NEWUSER | CLONE_NEWNET) ? 100 : count_permitted();
}

static void changes_need_the_capability(void **state)
{
	assert_int_equal(count_permitted(), 13);
	assert_int_equal(in_child(act_as_nobody, NULL), 0);
	assert_int_equal(in_child(act_as_root_of_a_container, NULL), 0);
}

/* Leaves a bus and the drive "c" behind, in a namespace that ends with the process. */
static int act_in_another_namespace(void *arg)
{
	if (unshare(CLONE_NEWNET) || raw_netlink_open(&netlink))
		return 100;
	if (raw_netlink_do(&netlink, LINMOT_CMD_BUS_DEL, "bus", NULL) != -ENODEV ||
	    raw_netlink_do(&netlink, LINMOT_CMD_DRIVE_STOP, NULL, "a") != -ENODEV)
		return 101;
	if (new_bus("bus", "absent0", CYCLE_NS) || new_drive("a", 1) != -EEXIST ||
	    new_drive("c", 1))
		return 102;
	return access("/dev/linmot-c", F_OK) ? 103 : 0;
}

static void buses_belong_to_their_namespace(void **state)
{
	int tries = 1000;

	assert_int_equal(in_child(act_in_another_namespace, NULL), 0);
	while (!access("/dev/linmot-c", F_OK) && tries--)
		usleep(10000);
	assert_errno(access("/dev/linmot-c", F_OK), ENOENT);
	assert_errno(access(DEVICE_A, F_OK), 0);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, create, destroy)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(header_describes_the_drive),	   TEST(samples_come_without_a_drive),
		TEST(nobody_can_write_the_inputs),	   TEST(a_reader_cannot_act),
		TEST(ownership_ends_with_the_close),	   TEST(former_owners_are_limited),
		TEST(a_child_neither_commits_nor_disowns), TEST(groups_take_owners_only),
		TEST(open_files_outlive_the_bus),	   TEST(wrong_requests_are_refused),
		TEST(changes_need_the_capability),	   TEST(buses_belong_to_their_namespace),
		TEST(traits_need_a_start_and_known_bits),  TEST(a_can_masters_address_is_taken),
	};
	int failed;

	if (raw_netlink_open(&netlink)) {
		print_error("the module linmot is not loaded\n");
		return 1;
	}
	failed = cmocka_run_group_tests(tests, NULL, NULL);
	raw_netlink_close(&netlink);
	return failed;
}
