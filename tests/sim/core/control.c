// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "control.h"

/* Numbers travel without the room for a text, which keeps a reply cheap to copy. */
#define NUMBER_ITEM_SIZE (offsetof(struct sim_report_item, integer) + sizeof(int64_t))

union descriptor_message {
	struct cmsghdr header;
	char space[CMSG_SPACE(sizeof(int))];
};

const char *sim_control_folder(void)
{
	const char *folder = getenv("LINMOT_SIM_DIR");

	return folder && *folder ? folder : "/run/linmot-sim";
}

int sim_control_address(const char *name, struct sockaddr_un *address)
{
	int len;

	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	len = snprintf(address->sun_path, sizeof(address->sun_path), "%s/%s", sim_control_folder(),
		       name);
	return (size_t)len < sizeof(address->sun_path) ? 0 : -ENAMETOOLONG;
}

int sim_control_connect(const char *name)
{
	struct sockaddr_un address;
	int fd, err;

	err = sim_control_address(name, &address);
	if (err)
		return err;
	fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return -errno;
	if (connect(fd, (struct sockaddr *)&address, sizeof(address))) {
		err = -errno;
		close(fd);
		return err;
	}
	return fd;
}

static size_t item_size(const struct sim_report_item *item)
{
	return item->type == SIM_REPORT_TEXT ? sizeof(*item) : NUMBER_ITEM_SIZE;
}

int sim_reply_send(int fd, const struct sim_reply *reply)
{
	static char packed[sizeof(*reply)];
	struct iovec data = { .iov_base = packed, .iov_len = SIM_ERROR_SIZE };
	struct msghdr message = { .msg_iov = &data, .msg_iovlen = 1 };
	union descriptor_message descriptor = { 0 };

	memcpy(packed, reply->error, SIM_ERROR_SIZE);
	for (unsigned int i = 0; i < reply->report.count; i++) {
		const struct sim_report_item *item = &reply->report.items[i];

		memcpy(packed + data.iov_len, item, item_size(item));
		data.iov_len += item_size(item);
	}
	if (reply->fd >= 0) {
		descriptor.header.cmsg_level = SOL_SOCKET;
		descriptor.header.cmsg_type = SCM_RIGHTS;
		descriptor.header.cmsg_len = CMSG_LEN(sizeof(int));
		memcpy(CMSG_DATA(&descriptor.header), &reply->fd, sizeof(int));
		message.msg_control = &descriptor;
		message.msg_controllen = sizeof(descriptor);
	}
	return sendmsg(fd, &message, MSG_NOSIGNAL) < 0 ? -errno : 0;
}

int sim_reply_receive(int fd, struct sim_reply *reply)
{
	static char packed[sizeof(*reply)];
	union descriptor_message descriptor;
	struct iovec data = { .iov_base = packed, .iov_len = sizeof(packed) };
	struct msghdr message = {
		.msg_iov = &data,
		.msg_iovlen = 1,
		.msg_control = &descriptor,
		.msg_controllen = sizeof(descriptor),
	};
	struct sim_report *report = &reply->report;
	ssize_t len = recvmsg(fd, &message, MSG_CMSG_CLOEXEC);
	size_t offset = SIM_ERROR_SIZE;

	if (len < SIM_ERROR_SIZE)
		return len < 0 ? -errno : -ECONNRESET;
	reply->fd = -1;
	if (CMSG_FIRSTHDR(&message))
		memcpy(&reply->fd, CMSG_DATA(&descriptor.header), sizeof(int));
	memcpy(reply->error, packed, SIM_ERROR_SIZE);

	for (report->count = 0; offset < (size_t)len && report->count < SIM_REPORT_ITEMS;) {
		struct sim_report_item *item = &report->items[report->count++];

		memcpy(item, packed + offset, NUMBER_ITEM_SIZE);
		memcpy(item, packed + offset, item_size(item));
		offset += item_size(item);
	}
	return 0;
}
