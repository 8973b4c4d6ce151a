/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Between `linmot-sim ctl` and a serving process, over a sequenced-packet socket that is found
 * under the drive's name. A request is that name, a verb and its arguments, each ending in a null
 * byte. Both ends are one binary, so the reply is in its own layout.
 */
#ifndef SIM_CONTROL_H
#define SIM_CONTROL_H

#include <sys/un.h>

#include "bus.h"

#define SIM_REQUEST_SIZE  1024
#define SIM_REQUEST_WORDS 24
#define SIM_ERROR_SIZE	  160

struct sim_reply {
	/* Empty on success. */
	char error[SIM_ERROR_SIZE];
	struct sim_report report;
	/* A recording, or -1. */
	int fd;
};

const char *sim_control_folder(void);
int sim_control_address(const char *name, struct sockaddr_un *address);
int sim_control_connect(const char *name);
int sim_reply_send(int fd, const struct sim_reply *reply);
int sim_reply_receive(int fd, struct sim_reply *reply);

int sim_server_open(struct sim_bus *bus);
void sim_server_close(void);

/* Carries out a verb; @argv starts with it. */
void sim_verb_run(struct sim_node *node, int argc, char *const *argv, struct sim_reply *reply);

/* `linmot-sim ctl`; @argv starts with the drive's name. Returns the exit status. */
int sim_client_main(int argc, char *const *argv);

#endif
