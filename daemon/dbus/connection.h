/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The connection to the system bus, which is made again whenever the broker restarts. */
#ifndef LINMOTD_CONNECTION_H
#define LINMOTD_CONNECTION_H

/* Fails only if another daemon has the name, or the policy forbids it. */
int dbus_open(void);
void dbus_close(void);

#endif
