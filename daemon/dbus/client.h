/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Who may do what. The broker's policy says the same, but need not be installed as shipped. */
#ifndef LINMOTD_CLIENT_H
#define LINMOTD_CLIENT_H

#include <sys/types.h>
#include <systemd/sd-bus.h>

/* Once on each new connection, before it takes calls. @left learns of each that leaves. */
int clients_watch(struct sd_bus *bus, void (*left)(const char *name));

/* Returns 0 to let a method call pass, or 1 if it was refused or held to be dispatched again. */
int client_screen(sd_bus_message *message);

/* The user and the process behind a call that has passed. Fails if its client has left since. */
int client_user(sd_bus_message *message, uid_t *uid, pid_t *pid);

/* For the daemon's end: from now on only stops pass. */
void clients_refuse_calls(void);

/* Treats every client as gone. */
void clients_drop_all(void);

#endif
