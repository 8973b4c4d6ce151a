// SPDX-License-Identifier: GPL-2.0-or-later
/* One socket for the process, and a symbolic link to it for each drive. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "control.h"

struct client {
	struct sim_watch watch;

	LIST_ENTRY(client) entry;
};

static LIST_HEAD(, client) clients;

static struct {
	struct sim_bus *bus;
	struct sim_watch listener;
	char socket_name[32];
	/* The first drives of the bus, whose links this process has made. */
	unsigned int linked;
} server;

static int split_request(char *request, size_t len, char **words)
{
	int count = 0;

	if (request[len - 1])
		return 0;
	for (char *word = request; word < request + len; word += strlen(word) + 1) {
		if (count == SIM_REQUEST_WORDS)
			return 0;
		words[count++] = word;
	}
	return count;
}

static void answer(int fd, char *request, size_t len)
{
	static struct sim_reply reply;
	char *words[SIM_REQUEST_WORDS];
	int count = split_request(request, len, words);
	struct sim_node *node = count >= 2 ? sim_bus_find(server.bus, words[0]) : NULL;

	reply.error[0] = '\0';
	reply.report.count = 0;
	reply.fd = -1;
	if (node)
		sim_verb_run(node, count - 1, words + 1, &reply);
	else
		snprintf(reply.error, sizeof(reply.error), "malformed request, or no such drive");
	sim_reply_send(fd, &reply);
}

static void drop_client(struct client *client)
{
	LIST_REMOVE(client, entry);
	sim_watch_remove(&client->watch);
	close(client->watch.fd);
	free(client);
}

static void serve_client(struct sim_watch *client)
{
	char request[SIM_REQUEST_SIZE];
	ssize_t len = recv(client->fd, request, sizeof(request), 0);

	if (len > 0)
		answer(client->fd, request, (size_t)len);
	else if (!len || errno != EAGAIN)
		drop_client(container_of(client, struct client, watch));
}

static void accept_client(struct sim_watch *listener)
{
	int fd = accept4(listener->fd, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
	struct client *client;

	if (fd < 0)
		return;
	client = sim_alloc(sizeof(*client));
	client->watch.fd = fd;
	client->watch.readable = serve_client;
	LIST_INSERT_HEAD(&clients, client, entry);
	if (sim_watch_add(&client->watch))
		drop_client(client);
}

static int link_name(const char *name)
{
	struct sockaddr_un address;
	struct stat status;
	int fd, err;

	err = sim_control_address(name, &address);
	if (err)
		return err;
	fd = sim_control_connect(name);
	if (fd >= 0) {
		close(fd);
		sim_log("%s is simulated already; end that with `linmot-sim ctl %s quit`", name,
			name);
		return -EADDRINUSE;
	}
	if (!lstat(address.sun_path, &status) && S_ISLNK(status.st_mode))
		unlink(address.sun_path);
	return symlink(server.socket_name, address.sun_path) ? -errno : 0;
}

static void unlink_name(const char *name)
{
	struct sockaddr_un address;

	if (!sim_control_address(name, &address))
		unlink(address.sun_path);
}

static int listen_socket(void)
{
	struct sockaddr_un address;
	int err;

	if (mkdir(sim_control_folder(), 0755) && errno != EEXIST)
		return -errno;
	err = sim_control_address(server.socket_name, &address);
	if (err)
		return err;
	unlink(address.sun_path);
	server.listener.fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (server.listener.fd < 0 ||
	    bind(server.listener.fd, (struct sockaddr *)&address, sizeof(address)) ||
	    listen(server.listener.fd, SOMAXCONN))
		return -errno;
	server.listener.readable = accept_client;
	return sim_watch_add(&server.listener);
}

int sim_server_open(struct sim_bus *bus)
{
	int err;

	server.bus = bus;
	snprintf(server.socket_name, sizeof(server.socket_name), ".%d", getpid());
	err = listen_socket();
	for (struct sim_node *node = bus->nodes; node && !err; node = node->next) {
		err = link_name(node->name);
		if (!err)
			server.linked++;
	}
	if (err && err != -EADDRINUSE)
		sim_log("cannot make a control socket in %s: %s; LINMOT_SIM_DIR names another place",
			sim_control_folder(), strerror(-err));
	if (err)
		sim_server_close();
	return err;
}

/* The sockets stay open until the process ends: that is how `ctl quit` learns of the end. */
void sim_server_close(void)
{
	for (struct sim_node *node = server.bus->nodes; server.linked; node = node->next) {
		unlink_name(node->name);
		server.linked--;
	}
	unlink_name(server.socket_name);
}
