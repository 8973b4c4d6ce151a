// SPDX-License-Identifier: GPL-2.0-or-later
#include <glob.h>
#include <string.h>
#include <unistd.h>

#include "formats/pvl.h"
#include "services/kept.h"
#include "services/state.h"

#define FILES_PER_COMMAND 20

int kept_add(const struct drive *drive, const char *command, const struct setup *setup,
	     char name[KEPT_NAME_SIZE])
{
	__autofree char *text = NULL;
	unsigned int last = 0;
	char pattern[PATH_MAX];
	glob_t older = {};
	size_t size;
	int err = pvl_format(setup, &text, &size);

	if (err)
		return err;

	/* Numbered, since a controller's clock may start anew at each boot. */
	snprintf(name, KEPT_NAME_SIZE, "before-%s-[0-9]*.pvl", command);
	if (!glob(state_path(drive, name, pattern), 0, NULL, &older))
		last = strtoul(strrchr(older.gl_pathv[older.gl_pathc - 1], '-') + 1, NULL, 10);
	snprintf(name, KEPT_NAME_SIZE, "before-%s-%06u.pvl", command, last + 1);

	err = state_write(drive, name, text, size);
	for (size_t i = 0; !err && i + FILES_PER_COMMAND <= older.gl_pathc; i++)
		unlink(older.gl_pathv[i]);
	globfree(&older);
	return err;
}
