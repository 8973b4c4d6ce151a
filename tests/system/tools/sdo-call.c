// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: sdo-call DRIVE INDEX SUBINDEX [FILE]
 *
 * One SDO through the kernel's mailbox: writes the bytes of FILE, or reads to standard output.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/raw_netlink.h"

#define TIMEOUT_MS 30000

static int print_reply(struct nl_msg *message, void *unused)
{
	struct nlattr *attribute = nlmsg_find_attr(nlmsg_hdr(message), GENL_HDRLEN, LINMOT_A_REPLY);
	const struct linmot_reply *reply;

	if (!attribute)
		errx(1, "the batch ended with no reply");
	reply = nla_data(attribute);
	if (reply->error)
		errx(1, "%s, code %08Xh", strerror((int)reply->error), reply->code);
	fwrite(reply + 1, 1, nla_len(attribute) - sizeof(*reply), stdout);
	exit(fflush(stdout) ? 1 : 0);
}

int main(int argc, char **argv)
{
	struct {
		struct linmot_request head;
		uint8_t data[LINMOT_REQUEST_SIZE_MAX];
	} request;
	struct raw_netlink netlink;
	struct nl_msg *message;
	size_t size = 0;

	if (argc != 4 && argc != 5)
		errx(2, "usage: sdo-call DRIVE INDEX SUBINDEX [FILE]");
	request.head = (struct linmot_request){
		.kind = argc == 5 ? LINMOT_REQUEST_SDO_WRITE : LINMOT_REQUEST_SDO_READ,
		.index = strtoul(argv[2], NULL, 0),
		.subindex = strtoul(argv[3], NULL, 0),
		.reply_size = LINMOT_REQUEST_SIZE_MAX,
		.timeout_ms = TIMEOUT_MS,
	};
	if (argc == 5) {
		FILE *file = fopen(argv[4], "re");

		if (!file)
			err(1, "%s", argv[4]);
		size = fread(request.data, 1, sizeof(request.data), file);
		fclose(file);
	}

	if (raw_netlink_open(&netlink))
		errx(1, "linmot.ko is not loaded");
	message = raw_netlink_message(&netlink, LINMOT_CMD_MAILBOX, NULL, argv[1]);
	nla_put_u64(message, LINMOT_A_COOKIE, 1);
	nla_put(message, LINMOT_A_REQUEST, (int)(sizeof(request.head) + size), &request);
	nl_socket_modify_cb(netlink.socket, NL_CB_VALID, NL_CB_CUSTOM, print_reply, NULL);
	if (nl_send_auto(netlink.socket, message) >= 0) {
		while (nl_recvmsgs_default(netlink.socket) >= 0)
			continue;
	}
	errx(1, "the kernel refused the request");
}
