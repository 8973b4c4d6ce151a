// SPDX-License-Identifier: GPL-2.0-or-later
/* Strings as stringlets of four characters: configuration manual 2.5. */
#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "common/bytes.h"
#include "dialects/known.h"
#include "formats/name.h"
#include "services/parameters.h"

static int check_upid(uint16_t upid)
{
	if (upid > UINT16_MAX - STRINGLETS_MAX)
		return fail(-EINVAL, "UPID %04Xh is too high for a string", upid);
	return 0;
}

int parameter_read_string(struct drive *drive, uint16_t upid, enum parameter_source source,
			  char text[STRING_LENGTH_MAX + 1])
{
	int err = check_upid(upid) ?: drive_lock(drive);

	if (err)
		return err;

	/* One by one, because what follows a short string is another parameter or nothing. */
	memset(text, 0, STRING_LENGTH_MAX + 1);
	for (size_t i = 0; i < STRINGLETS_MAX && strlen(text) == 4 * i && !err; i++) {
		uint32_t value = 0;

		err = parameter_read(drive, upid + 1 + i, source, &value);
		if (err == -ENOENT && i)
			err = 0;
		linmot_put_le32((uint8_t *)text + 4 * i, value);
	}
	drive_unlock(drive);
	return err;
}

int stringlets_encode(uint16_t upid, const char *text, struct parameter items[STRINGLETS_MAX])
{
	uint8_t bytes[STRING_LENGTH_MAX] = {};
	int length = check_upid(upid) ?: name_encode(bytes, sizeof(bytes), text);

	if (length < 0)
		return length;
	for (size_t i = 0; i < STRINGLETS_MAX; i++)
		items[i] = (struct parameter){ upid + 1 + i,
					       .value = linmot_get_le32(bytes + 4 * i) };
	return length < STRING_LENGTH_MAX ? length / 4 + 1 : STRINGLETS_MAX;
}

int parameter_write_string(struct drive *drive, uint16_t upid, enum parameter_store store,
			   const char *text)
{
	const struct known_parameter *known = known_by_upid(drive, upid);
	struct parameter items[STRINGLETS_MAX];
	int count = stringlets_encode(upid, text, items);

	if (count < 0)
		return count;
	if (known && known->type != KNOWN_STRING)
		return fail(-EINVAL, "UPID %04Xh is %s, which is no string", upid, known->name);

	/* The rest is cleared only where the string's size is known. */
	return parameters_write(drive, items, known ? STRINGLETS_MAX : count, store);
}
