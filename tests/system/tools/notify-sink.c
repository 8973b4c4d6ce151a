// SPDX-License-Identifier: GPL-2.0-or-later
/* Usage: notify-sink SOCKET. Prints what a service tells its manager through sd_notify(). */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/un.h>

int main(int argc, char **argv)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	char message[4096];
	ssize_t length;

	if (argc != 2)
		errx(2, "usage: notify-sink SOCKET");
	snprintf(address.sun_path, sizeof(address.sun_path), "%s", argv[1]);
	if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof(address)) < 0)
		err(EXIT_FAILURE, "%s", argv[1]);
	while ((length = recv(fd, message, sizeof(message), 0)) >= 0) {
		printf("%.*s\n", (int)length, message);
		fflush(stdout);
	}
	err(EXIT_FAILURE, "%s", argv[1]);
}
