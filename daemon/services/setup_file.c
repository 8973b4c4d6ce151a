// SPDX-License-Identifier: GPL-2.0-or-later
#include "services/setup_file.h"

#include "base/offload.h"
#include "formats/pvl.h"

struct parsing {
	const void *bytes;
	size_t size;
	struct setup **setup;
};

struct formatting {
	const struct setup *setup;
	char **text;
	size_t *size;
};

static int parse(void *data)
{
	const struct parsing *parsing = data;

	return pvl_parse(parsing->bytes, parsing->size, parsing->setup);
}

int setup_parse(const void *bytes, size_t size, struct setup **setup)
{
	return offload(parse, &(struct parsing){ bytes, size, setup });
}

static int format(void *data)
{
	const struct formatting *formatting = data;

	return pvl_format(formatting->setup, formatting->text, formatting->size);
}

int setup_format(const struct setup *setup, char **text, size_t *size)
{
	return offload(format, &(struct formatting){ setup, text, size });
}
