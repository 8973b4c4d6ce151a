// SPDX-License-Identifier: GPL-2.0-or-later
#include <glob.h>
#include <string.h>
#include <unistd.h>

#include "base/offload.h"
#include "services/kept.h"
#include "services/setup_file.h"
#include "services/state.h"

#define FILES_PER_COMMAND 20

struct older {
	char pattern[PATH_MAX];
	glob_t files;
};

static int find_older(void *data)
{
	struct older *older = data;

	return glob(older->pattern, 0, NULL, &older->files) == 0;
}

static int remove_oldest(void *data)
{
	const glob_t *files = data;

	for (size_t i = 0; i + FILES_PER_COMMAND <= files->gl_pathc; i++)
		unlink(files->gl_pathv[i]);
	return 0;
}

int kept_add(const struct drive *drive, const char *command, const struct setup *setup,
	     char name[KEPT_NAME_SIZE])
{
	__autofree char *text = NULL;
	struct older older = {};
	glob_t *files = &older.files;
	unsigned int last = 0;
	size_t size;
	int err = setup_format(setup, &text, &size);

	if (err)
		return err;

	/* Numbered, since a controller's clock may start anew at each boot. */
	snprintf(name, KEPT_NAME_SIZE, "before-%s-[0-9]*.pvl", command);
	state_path(drive, name, older.pattern);
	if (offload_always(find_older, &older))
		last = strtoul(strrchr(files->gl_pathv[files->gl_pathc - 1], '-') + 1, NULL, 10);
	snprintf(name, KEPT_NAME_SIZE, "before-%s-%06u.pvl", command, last + 1);

	err = state_write(drive, name, text, size) ?: offload_always(remove_oldest, files);
	globfree(files);
	return err;
}
