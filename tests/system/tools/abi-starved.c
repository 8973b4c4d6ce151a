// SPDX-License-Identifier: GPL-2.0-or-later
/* The netlink family while a bus's thread does not run. Needs no drive, but a clock that counts. */

#include <errno.h>
#include <linux/sched.h>
#include <linux/sched/types.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#include "support/raw_netlink.h"

#define CYCLE_NS 10000000

static struct raw_netlink netlink;
static pid_t thread;

static int ask(enum linmot_cmd command, const char *bus, const char *drive)
{
	return raw_netlink_do(&netlink, command, bus, drive);
}

static int new_bus(const char *name, const char *interface)
{
	return raw_netlink_call(&netlink,
				raw_netlink_new_bus(&netlink, name, LINMOT_PROTOCOL_POWERLINK,
						    interface, CYCLE_NS));
}

static int new_drive(const char *bus, const char *name, uint32_t node)
{
	return raw_netlink_call(&netlink, raw_netlink_new_drive(&netlink, bus, name, node));
}

static int set_timeout(suseconds_t us)
{
	const struct timeval timeout = { .tv_usec = us };

	return setsockopt(nl_socket_get_fd(netlink.socket), SOL_SOCKET, SO_SNDTIMEO, &timeout,
			  sizeof(timeout));
}

/* One cycle uses up the thread's budget for many seconds, and no processor is kept busy. */
static int starve(void **state)
{
	const struct sched_attr attr = { .sched_policy = SCHED_DEADLINE,
					 .sched_runtime = 1024,
					 .sched_deadline = 4000000000 };

	if (new_bus("starved", "absent0") || new_drive("starved", "a", 1) ||
	    ask(LINMOT_CMD_BUS_GET, "starved", NULL))
		return -1;
	thread = (pid_t)nla_get_u32(netlink.attrs[LINMOT_A_THREAD]);
	return syscall(SYS_sched_setattr, thread, &attr, 0) || usleep(10 * CYCLE_NS / 1000);
}

static int resume(void)
{
	const struct sched_attr attr = { .sched_policy = SCHED_FIFO, .sched_priority = 80 };

	return syscall(SYS_sched_setattr, thread, &attr, 0) || set_timeout(0);
}

static int destroy(void **state)
{
	resume();
	ask(LINMOT_CMD_BUS_DEL, "starved", NULL);
	return 0;
}

static void a_request_that_must_wait_times_out_undone(void **state)
{
	assert_int_equal(set_timeout(20000), 0);
	assert_int_equal(ask(LINMOT_CMD_BUS_SCAN, "starved", NULL), -ETIMEDOUT);
	assert_int_equal(new_drive("starved", "b", 2), 0);
	assert_int_equal(access("/dev/linmot-b", F_OK), 0);
	assert_int_equal(ask(LINMOT_CMD_DRIVE_DROP, NULL, "b"), 0);
	assert_int_equal(ask(LINMOT_CMD_MAILBOX_CANCEL, NULL, "b"), 0);
	assert_int_equal(ask(LINMOT_CMD_DRIVE_STOP, NULL, "b"), -ENOLINK);
	assert_int_equal(ask(LINMOT_CMD_BUS_DEL, "starved", NULL), -ETIMEDOUT);
	assert_int_equal(new_drive("starved", "c", 3), -ENODEV);

	assert_int_equal(resume(), 0);
	ask(LINMOT_CMD_BUS_DEL, "starved", NULL);
	assert_int_equal(access("/dev/linmot-b", F_OK), -1);
}

static pid_t wait_in_child(enum linmot_cmd command, const char *bus, const char *drive)
{
	pid_t pid = fork();

	if (!pid)
		_exit(raw_netlink_open(&netlink) || ask(command, bus, drive));
	usleep(50000);
	assert_int_equal(waitpid(pid, NULL, WNOHANG), 0);
	return pid;
}

static void waiters_hold_nobody_up_and_can_be_killed(void **state)
{
	const pid_t waiters[] = { wait_in_child(LINMOT_CMD_BUS_SCAN, "starved", NULL),
				  wait_in_child(LINMOT_CMD_DRIVE_DEL, NULL, "a") };

	assert_int_equal(ask(LINMOT_CMD_DRIVE_GET, NULL, "a"), 0);
	assert_int_equal(new_bus("healthy", "absent1"), 0);
	assert_int_equal(new_drive("healthy", "b", 1), 0);
	assert_int_equal(ask(LINMOT_CMD_BUS_DEL, "healthy", NULL), 0);
	for (size_t i = 0; i < 2; i++) {
		kill(waiters[i], SIGKILL);
		assert_int_equal(waitpid(waiters[i], NULL, 0), waiters[i]);
	}
	assert_int_equal(access("/dev/linmot-a", F_OK), 0);

	assert_int_equal(resume(), 0);
	usleep(100000);
	assert_int_equal(ask(LINMOT_CMD_DRIVE_GET, NULL, "a"), -ENODEV);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup_teardown(a_request_that_must_wait_times_out_undone, starve,
						destroy),
		cmocka_unit_test_setup_teardown(waiters_hold_nobody_up_and_can_be_killed, starve,
						destroy),
	};

	if (raw_netlink_open(&netlink)) {
		print_error("the module linmot is not loaded\n");
		return 1;
	}
	return cmocka_run_group_tests(tests, NULL, NULL);
}
