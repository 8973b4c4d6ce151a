// SPDX-License-Identifier: GPL-2.0-or-later
/* The wire's two ends in this process: the CAN socket, and the options and reports of `ctl`. */
#include <errno.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "wire.h"

#define BATCH		    64
#define SOCKET_BUFFER_BYTES (4 << 20)
/* Loses every arbitration against an 11-bit frame. */
#define FOREIGN_ID (CAN_EFF_FLAG | 0x1fff0000)

static uint64_t sent_ns(struct msghdr *message)
{
	struct cmsghdr *control = CMSG_FIRSTHDR(message);
	struct timespec stamp;

	if (!control || control->cmsg_type != SCM_TIMESTAMPNS)
		return sim_now();
	memcpy(&stamp, CMSG_DATA(control), sizeof(stamp));
	return sim_now_from_stamp((uint64_t)stamp.tv_sec * NS_PER_S + (uint64_t)stamp.tv_nsec);
}

static void readable(struct sim_watch *watch)
{
	struct sim_can_wire *wire = container_of(watch, struct sim_can_wire, watch);
	static long controls[BATCH][CMSG_SPACE(sizeof(struct timespec)) / sizeof(long)];
	static struct can_frame frames[BATCH];
	static struct mmsghdr messages[BATCH];
	static struct iovec vectors[BATCH];
	int count;

	for (int i = 0; i < BATCH; i++) {
		vectors[i] = (struct iovec){ &frames[i], sizeof(frames[i]) };
		messages[i].msg_hdr = (struct msghdr){
			.msg_iov = &vectors[i],
			.msg_iovlen = 1,
			.msg_control = controls[i],
			.msg_controllen = sizeof(controls[i]),
		};
	}
	/* A link that went down fails this once, and the socket works again when it is back. */
	count = recvmmsg(watch->fd, messages, BATCH, MSG_DONTWAIT, NULL);
	for (int i = 0; i < count; i++)
		sim_can_from_host(wire, &frames[i], sent_ns(&messages[i].msg_hdr));
}

static void write_frame(struct sim_can_wire *wire, const struct can_frame *frame)
{
	if (send(wire->watch.fd, frame, sizeof(*frame), MSG_DONTWAIT) < 0)
		wire->dropped++;
}

int sim_can_open(struct sim_bus *bus)
{
	struct sockaddr_can address = { .can_family = AF_CAN };
	const int on = 1, buffer = SOCKET_BUFFER_BYTES;
	struct sim_can_wire *wire = bus->priv;
	int fd, ret;

	address.can_ifindex = (int)if_nametoindex(bus->interface);
	if (!address.can_ifindex)
		return -errno;
	fd = socket(PF_CAN, SOCK_RAW | SOCK_CLOEXEC, CAN_RAW);
	if (fd < 0)
		return -errno;

	/* Without the privilege the default size has to do. */
	setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &buffer, sizeof(buffer));
	wire->watch = (struct sim_watch){ .readable = readable, .fd = fd };
	if (setsockopt(fd, SOL_SOCKET, SO_TIMESTAMPNS, &on, sizeof(on)) ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)))
		ret = -errno;
	else
		ret = sim_watch_add(&wire->watch);
	if (ret) {
		close(fd);
		return ret;
	}
	wire->output = write_frame;
	return 0;
}

void sim_can_close(struct sim_bus *bus)
{
	struct sim_can_wire *wire = bus->priv;

	sim_timer_stop(&wire->frame_end);
	sim_timer_stop(&wire->restart);
	if (wire->output != write_frame)
		return;
	sim_watch_remove(&wire->watch);
	close(wire->watch.fd);
}

int sim_can_bus_option(struct sim_bus *bus, const char *key, const char *value)
{
	struct sim_can_wire *wire = bus->priv;
	int64_t bitrate;
	int ret;

	if (strcmp(key, "bitrate") != 0)
		return -ENOENT;
	ret = sim_parse_int(value, 10000, 1000000, &bitrate);
	if (!ret)
		wire->bitrate = (uint32_t)bitrate;
	return ret;
}

int sim_can_option(struct sim_node *node, const char *key, const char *value)
{
	struct sim_can_wire *wire = node->bus->priv;
	uint64_t duration_ns;
	int64_t count;
	int ret;

	if (!strcmp(key, "error-frames")) {
		ret = sim_parse_int(value, 0, UINT32_MAX, &count);
		if (!ret)
			sim_can_disturb(wire, (uint32_t)count);
		return ret;
	}
	if (!strcmp(key, "bus-off")) {
		ret = sim_parse_duration(value, &duration_ns);
		if (!ret)
			sim_can_bus_off(wire, duration_ns);
		return ret;
	}
	if (!strcmp(key, "wire-reset")) {
		wire->frames = 0;
		wire->busy_ns = 0;
		wire->overloads = 0;
		wire->longest_wait_ns = 0;
		wire->last_overload[0] = '\0';
		return 0;
	}
	return -ENOENT;
}

size_t sim_can_cut(void *frame, size_t len)
{
	uint8_t *data_length = (uint8_t *)frame + offsetof(struct can_frame, len);

	*data_length /= 2;
	return len;
}

void sim_can_send_foreign(struct sim_node *node, unsigned int n)
{
	uint8_t data[CAN_MAX_DLEN] = { 0 };

	sim_put_le32(data, n);
	sim_can_send_as_stranger(node->bus, FOREIGN_ID | (n & 0xffff), data, sizeof(data));
}

void sim_can_show(struct sim_node *node, struct sim_report *report)
{
	const struct sim_can_wire *wire = node->bus->priv;
	uint64_t span_ns = wire->frames ? MAX(sim_now(), wire->free_ns) - wire->first_ns : 0;

	sim_report_int(report, "wire_bitrate", wire->bitrate);
	sim_report_int(report, "wire_frames", (int64_t)wire->frames);
	sim_report_real(report, "wire_load_percent",
			span_ns ? 100.0 * (double)wire->busy_ns / (double)span_ns : 0);
	sim_report_int(report, "wire_longest_wait_us",
		       (int64_t)(wire->longest_wait_ns / NS_PER_US));
	sim_report_int(report, "wire_overloads", (int64_t)wire->overloads);
	sim_report_text(report, "wire_last_overload", wire->last_overload);
	sim_report_int(report, "wire_dropped", (int64_t)wire->dropped);
	sim_report_int(report, "wire_error_frames", (int64_t)wire->error_frames);
	sim_report_bool(report, "wire_bus_off", wire->bus_off);
}
