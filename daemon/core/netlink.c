// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/netlink.h"

#include <errno.h>
#include <netlink/genl/ctrl.h>
#include <netlink/genl/genl.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "base/failure.h"
#include "base/log.h"
#include "base/task.h"
#include "config/config.h"

/* A limit, not an allocation: enough for a reply of the largest size from each of 239 drives. */
#define RECEIVE_BUFFER_SIZE (8 * 1024 * 1024)
#define REQUEST_SIZE	    4096
#define BATCH_SIZE	    (LINMOT_BATCH_BYTES_MAX + LINMOT_BATCH_REQUESTS_MAX * 32 + REQUEST_SIZE)
#define RECEIVES_PER_TURN   64
#define SEND_TIMEOUT_US	    5000
#define RETRY_MAX_US	    (64 * US_PER_MS)
#define MODULE_CLASS	    "/sys/class/linmot"

/* The mailbox has its own socket, so that a flood of events cannot cost a reply. */
enum channel {
	CHANNEL_REQUESTS,
	CHANNEL_EVENTS,
	CHANNEL_MAILBOX,
	CHANNEL_COUNT,
};

static struct {
	const struct netlink_handlers *handlers;
	struct nl_sock *sockets[CHANNEL_COUNT];
	struct sd_event_source *sources[CHANNEL_COUNT];
	int family;
	bool family_in_doubt; /* its notifications were lost */
	uint32_t sequence;
} kernel;

static const struct nla_policy policy[LINMOT_A_MAX + 1] = {
	[LINMOT_A_BUS] = { .type = NLA_STRING, .maxlen = LINMOT_NAME_SIZE },
	[LINMOT_A_DRIVE] = { .type = NLA_STRING, .maxlen = LINMOT_NAME_SIZE },
	[LINMOT_A_STEP] = { .type = NLA_STRING },
};

uint32_t netlink_u32(const struct netlink_message *message, enum linmot_attr type)
{
	const struct nlattr *attribute = message->attributes[type];

	return attribute && nla_len(attribute) >= 4 ? nla_get_u32(attribute) : 0;
}

uint64_t netlink_u64(const struct netlink_message *message, enum linmot_attr type)
{
	return nla_get_u64(message->attributes[type]);
}

const char *netlink_string(const struct netlink_message *message, enum linmot_attr type)
{
	return message->attributes[type] ? nla_get_string(message->attributes[type]) : "";
}

void netlink_identity(const struct netlink_message *message, struct linmot_identity *identity)
{
	*identity = (struct linmot_identity){};
	nla_memcpy(identity, message->attributes[LINMOT_A_IDENTITY], sizeof(*identity));
}

int netlink_put_optional(struct nl_msg *request, enum linmot_attr type, uint32_t value)
{
	return value == CONFIG_UNSET ? 0 : nla_put_u32(request, type, value);
}

static int parse(struct nlmsghdr *header, struct netlink_message *message)
{
	if (header->nlmsg_type != kernel.family ||
	    genlmsg_parse(header, 0, message->attributes, LINMOT_A_MAX, policy) < 0)
		return -EPROTO;
	message->header = header;
	message->command = genlmsg_hdr(header)->cmd;
	return 0;
}

static int read_acknowledgement(struct nlmsghdr *header)
{
	const struct nlmsgerr *answer = nlmsg_data(header);
	struct nlattr *text = NULL;

	if (!answer->error)
		return 0;
	if (header->nlmsg_flags & NLM_F_ACK_TLVS)
		text = nlmsg_find_attr(header, sizeof(*answer), NLMSGERR_ATTR_MSG);
	if (text)
		return fail(answer->error, "the kernel refuses: %.*s", nla_len(text),
			    nla_get_string(text));
	if (answer->error == -EPERM)
		return fail(-EPERM, "the kernel refuses: %m; give linmotd CAP_NET_ADMIN");
	return fail(answer->error, "the kernel refuses: %m");
}

/* Returns the length of the next datagram, which the caller frees. */
static int receive(enum channel channel, unsigned char **buffer)
{
	struct sockaddr_nl from;
	int length = nl_recv(kernel.sockets[channel], &from, buffer, NULL);

	if (length == 0 || length == -NLE_AGAIN)
		return -EAGAIN;
	if (length < 0)
		return -ENOBUFS;
	/* Only the kernel is believed. */
	if (from.nl_pid) {
		free(*buffer);
		*buffer = NULL;
		return 0;
	}
	return length;
}

static int transmit(enum channel channel, struct nl_msg *request, uint16_t flags)
{
	struct nlmsghdr *header = nlmsg_hdr(request);

	if (!kernel.family)
		return fail(-ENOLINK, "the kernel module is not loaded; run `modprobe linmot`");
	header->nlmsg_type = kernel.family;
	header->nlmsg_flags |= NLM_F_REQUEST | flags;
	header->nlmsg_seq = ++kernel.sequence ?: ++kernel.sequence;
	if (nl_send(kernel.sockets[channel], request) < 0)
		return fail(-errno ?: -ENOMEM, "cannot reach the kernel: %m");
	return 0;
}

struct nl_msg *netlink_new(enum linmot_cmd command, const char *bus, const char *drive)
{
	struct nl_msg *request = nlmsg_alloc_size(command == LINMOT_CMD_MAILBOX ? BATCH_SIZE :
										  REQUEST_SIZE);

	if (request) {
		genlmsg_put(request, 0, 0, 0, 0, bus || drive ? 0 : NLM_F_DUMP, command,
			    LINMOT_GENL_VERSION);
		if (bus)
			nla_put_string(request, LINMOT_A_BUS, bus);
		if (drive)
			nla_put_string(request, LINMOT_A_DRIVE, drive);
	}
	return request;
}

static int exchange(struct nl_msg *request,
		    int (*reply)(const struct netlink_message *message, void *data), void *data)
{
	int ret = request ? transmit(CHANNEL_REQUESTS, request, NLM_F_ACK) : -ENOMEM;

	if (ret < 0)
		return ret;
	for (;;) {
		__autofree unsigned char *buffer = NULL;
		int rest = receive(CHANNEL_REQUESTS, &buffer);
		struct nlmsghdr *header = (struct nlmsghdr *)buffer;
		struct netlink_message message;

		if (rest < 0)
			return fail(-ENOBUFS, "the kernel's answer was lost; try again");
		for (; header && nlmsg_ok(header, rest); header = nlmsg_next(header, &rest)) {
			if (header->nlmsg_seq != nlmsg_hdr(request)->nlmsg_seq)
				continue;
			if (header->nlmsg_type == NLMSG_ERROR)
				return ret ?: read_acknowledgement(header);
			if (header->nlmsg_type == NLMSG_DONE)
				return ret ?: *(int *)nlmsg_data(header);
			if (!ret && reply)
				ret = parse(header, &message) ?: reply(&message, data);
		}
	}
}

/* A bus's thread may be starved, and the loop must not wait with it. */
int netlink_request(struct nl_msg *request,
		    int (*reply)(const struct netlink_message *message, void *data), void *data)
{
	int ret = exchange(request, reply, data);

	for (uint64_t us = US_PER_MS; ret == -ETIMEDOUT && task_current();
	     us = MIN(2 * us, RETRY_MAX_US))
		ret = task_sleep_us(us) ?: exchange(request, reply, data);
	return ret;
}

int netlink_send_batch(struct nl_msg *request, uint32_t *sequence)
{
	*sequence = kernel.sequence + 1 ?: 1;
	if (nla_put_u64(request, LINMOT_A_COOKIE, *sequence) < 0)
		return -ENOMEM;
	return transmit(CHANNEL_MAILBOX, request, 0);
}

static void on_controller(struct nlmsghdr *header)
{
	struct nlattr *name = nlmsg_find_attr(header, GENL_HDRLEN, CTRL_ATTR_FAMILY_NAME);
	uint8_t command = genlmsg_hdr(header)->cmd;

	if (!name || nla_strcmp(name, LINMOT_GENL_NAME) != 0)
		return;
	if (command == CTRL_CMD_DELFAMILY) {
		kernel.family = 0;
		kernel.handlers->batch(0, NULL, fail(-ENOLINK, "the kernel module was unloaded"));
	}
	if (command == CTRL_CMD_DELFAMILY || command == CTRL_CMD_NEWFAMILY)
		kernel.handlers->changed(command == CTRL_CMD_DELFAMILY);
}

static void on_message(struct nlmsghdr *header)
{
	struct netlink_message message;

	if (header->nlmsg_type == GENL_ID_CTRL)
		on_controller(header);
	else if (header->nlmsg_type == NLMSG_ERROR)
		kernel.handlers->batch(header->nlmsg_seq, NULL, read_acknowledgement(header));
	else if (parse(header, &message) < 0)
		return;
	else if (message.command == LINMOT_CMD_EVENT)
		kernel.handlers->event(&message);
	else if (message.command == LINMOT_CMD_MAILBOX_DONE)
		kernel.handlers->batch(netlink_u64(&message, LINMOT_A_COOKIE), &message, 0);
}

static void on_overrun(enum channel channel)
{
	unsigned char *buffer = NULL;

	log_line(LOG_WARNING, "messages of the kernel were lost, because linmotd was too slow");
	if (channel == CHANNEL_MAILBOX) {
		kernel.handlers->batch(0, NULL,
				       fail(-ENOBUFS, "the drive's reply was lost; try again"));
		return;
	}
	/* What is still queued is older than the dump to come, and the module may be a new one. */
	while (receive(channel, &buffer) >= 0)
		free(buffer);
	kernel.family_in_doubt = true;
	kernel.handlers->changed(netlink_attach() == -ENOLINK);
}

static int on_readable(sd_event_source *source, int fd, uint32_t events, void *data)
{
	enum channel channel = source == kernel.sources[CHANNEL_EVENTS] ? CHANNEL_EVENTS :
									  CHANNEL_MAILBOX;
	uint64_t end_us = task_now_us() + TASK_SLICE_US;

	/* An event can take a millisecond, if it has a fault's record copied. */
	for (int i = 0; i < RECEIVES_PER_TURN && (!i || task_now_us() < end_us); i++) {
		__autofree unsigned char *buffer = NULL;
		int rest = receive(channel, &buffer);
		struct nlmsghdr *header = (struct nlmsghdr *)buffer;

		if (rest == -ENOBUFS)
			on_overrun(channel);
		if (rest < 0)
			break;
		for (; header && nlmsg_ok(header, rest); header = nlmsg_next(header, &rest))
			on_message(header);
	}
	return 0;
}

static int join_group(const char *family_name, const char *group_name, int *family)
{
	struct nl_sock *lookup = nl_socket_alloc();
	int group = -1;

	if (lookup && genl_connect(lookup) == 0) {
		*family = genl_ctrl_resolve(lookup, family_name);
		if (*family > 0)
			group = genl_ctrl_resolve_grp(lookup, family_name, group_name);
	}
	nl_socket_free(lookup);
	if (group < 0 || nl_socket_add_membership(kernel.sockets[CHANNEL_EVENTS], group) < 0)
		return -ENOLINK;
	return 0;
}

int netlink_attach(void)
{
	int family;

	if (kernel.family && !kernel.family_in_doubt)
		return 0;
	if (join_group(LINMOT_GENL_NAME, LINMOT_GENL_GROUP_EVENTS, &family) == 0) {
		kernel.family = family;
		kernel.family_in_doubt = false;
		return 0;
	}
	/* libnl reports a lack of memory as a family that does not exist. */
	if (access(MODULE_CLASS, F_OK) == 0 || errno == ENOMEM)
		return fail(-EAGAIN, "the kernel module does not answer; is memory short?");
	kernel.family = 0;
	return fail(-ENOLINK, "the kernel module is not loaded; run `modprobe linmot`");
}

static int open_channel(enum channel channel)
{
	const int on = 1, receive_size = RECEIVE_BUFFER_SIZE, send_size = BATCH_SIZE * 2;
	const struct timeval timeout = { .tv_usec = SEND_TIMEOUT_US };
	struct nl_sock *socket = kernel.sockets[channel] = nl_socket_alloc();
	int fd;

	if (!socket || genl_connect(socket) < 0 || nl_socket_set_nonblocking(socket) < 0)
		return fail(-EIO, "cannot open a generic netlink socket");
	nl_socket_enable_msg_peek(socket);
	fd = nl_socket_get_fd(socket);
	setsockopt(fd, SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on));
	setsockopt(fd, SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on));
	setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &send_size, sizeof(send_size));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout));
	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &receive_size, sizeof(receive_size)) < 0)
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &receive_size, sizeof(receive_size));
	if (channel == CHANNEL_REQUESTS)
		return 0;
	return sd_event_add_io(task_loop(), &kernel.sources[channel], fd, EPOLLIN, on_readable,
			       NULL);
}

int netlink_open(const struct netlink_handlers *handlers)
{
	int controller, ret = 0;

	kernel.handlers = handlers;
	for (enum channel channel = 0; ret >= 0 && channel < CHANNEL_COUNT; channel++)
		ret = open_channel(channel);
	if (ret < 0)
		return ret;
	if (join_group("nlctrl", "notify", &controller) < 0)
		return fail(-EIO, "cannot watch for the kernel module");
	return 0;
}

void netlink_close(void)
{
	for (enum channel channel = 0; channel < CHANNEL_COUNT; channel++) {
		sd_event_source_disable_unref(kernel.sources[channel]);
		nl_socket_free(kernel.sockets[channel]);
	}
	memset(&kernel, 0, sizeof(kernel));
}
