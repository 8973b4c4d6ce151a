/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Files that outlive the daemon, in a folder for each drive. */
#ifndef LINMOTD_SERVICES_STATE_H
#define LINMOTD_SERVICES_STATE_H

#include <limits.h>

#include "core/drive.h"

/* The MC software was stopped for a flash save, and is owed a start. */
#define STATE_SOFTWARE_STOPPED "software-stopped"
/* The drive's RAM may differ from its flash. */
#define STATE_CURVES_UNSAVED "curves-unsaved"
#define STATE_TABLE_UNSAVED  "table-unsaved"
/* What the last save was to put in the flash. */
#define STATE_CURVES_SAVED "saved-curves.pvl"
#define STATE_TABLE_SAVED  "saved-table.pvl"
/* The curves to go back to, if a change does not end. */
#define STATE_CURVE_JOURNAL "curve-journal"
/* The same of the last drive that had this name and was replaced in mid-change. */
#define STATE_OTHER_CURVE_JOURNAL "curve-journal-other"
/* Names the file that keeps what an unfinished restore overwrites. */
#define STATE_RESTORING "restoring"

/* Returns @path. An empty @name gives the folder. */
char *state_path(const struct drive *drive, const char *name, char path[PATH_MAX]);

/* A disk may hang, so all of these wait, even when cancelled, while a worker does it. */
bool state_has(const struct drive *drive, const char *name);
void state_remove(const struct drive *drive, const char *name);
void state_rename(const struct drive *drive, const char *from, const char *to);
int state_write(const struct drive *drive, const char *name, const void *bytes, size_t size);
/* An empty file, unless there is one. */
int state_mark(const struct drive *drive, const char *name);
/* As linmot_file_read(), of any path. */
int state_read_path(const char *path, size_t limit, void **bytes, size_t *size);

#endif
