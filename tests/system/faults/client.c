// SPDX-License-Identifier: GPL-2.0-or-later
/* The programs that a trial runs, and the daemon as they see it. */
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <systemd/sd-bus.h>
#include <unistd.h>

#include "faults.h"

#define HANG_S	  120
#define WORDS_MAX 16

static void output_path(char *path, size_t size, const struct client *client)
{
	snprintf(path, size, RIG_FOLDER "client-%p", (const void *)client);
}

static int spawn(struct client *client, char *const *argv)
{
	posix_spawn_file_actions_t actions;
	char path[64];
	int err;

	*client = (struct client){};
	output_path(path, sizeof(path), client);
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, path,
					 O_WRONLY | O_CREAT | O_TRUNC, 0600);
	posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
	err = posix_spawnp(&client->pid, argv[0], &actions, NULL, argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	return err ? fail("cannot run %s: %s", argv[0], strerror(err)) : 0;
}

int client_start(struct client *client, const char *command)
{
	char *argv[WORDS_MAX + 1] = {}, *words = strdupa(command);

	for (size_t i = 0; words && i < WORDS_MAX; i++)
		argv[i] = strsep(&words, " ");
	return spawn(client, argv);
}

bool client_has_ended(const void *client)
{
	pid_t pid = ((const struct client *)client)->pid;
	siginfo_t info = {};

	return !pid || waitid(P_PID, pid, &info, WEXITED | WNOHANG | WNOWAIT) || info.si_pid;
}

static void take_output(struct client *client)
{
	char path[64];
	ssize_t size;
	int fd;

	output_path(path, sizeof(path), client);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return;
	size = read(fd, client->output, sizeof(client->output) - 1);
	if (size > 0 && client->output[size - 1] == '\n')
		client->output[size - 1] = '\0';
	close(fd);
	unlink(path);
}

int client_wait(struct client *client)
{
	bool hangs;

	if (!client->pid)
		return 0;
	hangs = !eventually(client_has_ended, client, HANG_S);
	if (hangs)
		kill(client->pid, SIGKILL);
	waitpid(client->pid, &client->status, 0);
	client->pid = 0;
	take_output(client);
	return hangs ? fail("a client hangs: %s", client->output) : 0;
}

static int finish(struct client *client, const char *command)
{
	if (client_wait(client))
		return -1;
	return client->status ? fail("%s: %s", command, client->output) : 0;
}

int client_run(const char *command)
{
	struct client client;

	return client_start(&client, command) ?: finish(&client, command);
}

/* With the functions of lib-faults.sh. */
int shell_start(struct client *client, const char *command)
{
	char bash[] = "bash", options[] = "-ec", script[512];

	snprintf(
		script, sizeof(script),
		". \"$LINMOT_TOP\"/tests/vm/services.sh; . \"$LINMOT_TOP\"/tests/system/lib-faults.sh; %s",
		command);
	return spawn(client, (char *[]){ bash, options, script, NULL });
}

int shell(const char *command)
{
	struct client client;

	return shell_start(&client, command) ?: finish(&client, command);
}

bool daemon_shows_online(const void *unused)
{
	static sd_bus *bus;
	int online = true;

	if (bus && sd_bus_is_open(bus) <= 0)
		bus = sd_bus_close_unref(bus);
	if (!bus && sd_bus_open_system(&bus) < 0)
		return false;
	for (size_t i = 0; online && i < DRIVES; i++) {
		char path[64];

		snprintf(path, sizeof(path), "/io/linmotd1/drive/%s", drive_names[i]);
		if (sd_bus_get_property_trivial(bus, "io.linmotd1", path, "io.linmotd1.Drive",
						"Online", NULL, 'b', &online) < 0)
			online = false;
	}
	while (sd_bus_process(bus, NULL) > 0)
		;
	return online;
}

pid_t daemon_pid(void)
{
	return (pid_t)read_number(RIG_FOLDER "daemon.pid");
}
