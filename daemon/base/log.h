/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One line to the journal, or to stderr when that is not the journal. Any bytes are made safe. */
#ifndef LINMOTD_LOG_H
#define LINMOTD_LOG_H

#include <syslog.h>

#include "common/base.h"

/* @bus and @drive may be NULL. They become the line's prefix and fields of the journal. */
void log_object(int priority, const char *bus, const char *drive, const char *format, ...)
	__printf(4, 5);

/* Lines less urgent than @priority are dropped. The default is LOG_INFO. */
void log_set_level(int priority);

/* From now on a thread writes the lines. If it is stuck they wait, and past 1024 are counted. */
void log_start_writer(void);

/* Before the process ends: gives that thread 2 s to catch up. */
void log_flush(void);

#define log_line(priority, ...)	       log_object(priority, NULL, NULL, __VA_ARGS__)
#define log_bus(priority, object, ...) log_object(priority, (object)->name, NULL, __VA_ARGS__)
#define log_drive(priority, object, ...) \
	log_object(priority, (object)->bus->name, (object)->name, __VA_ARGS__)

#endif
