// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/extension.h"

#include <assert.h>

static size_t index_of(const struct extension *extension)
{
	size_t i = 0;

	for (; extensions[i] != extension; i++)
		assert(extensions[i]);
	return i;
}

size_t extension_count(void)
{
	return index_of(NULL);
}

void *extension_state(const struct extension *extension, const struct drive *drive)
{
	return drive->extension_state[index_of(extension)];
}

const void *extension_settings(const struct extension *extension, const struct drive_config *drive)
{
	return drive->extension_settings[index_of(extension)];
}
