// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "common/bytes.h"
#include "dialects/dialect.h"
#include "services/error_log.h"

#define ATTEMPTS 3
/* A code is added to an SDO's index, and the drive's own stay below this. */
#define CODE_WITH_TEXT_MAX 0x0eff

static int read_entry(struct drive *drive, uint16_t number, struct error_log_entry *entry)
{
	struct op ops[] = { { OP_LOG_CODE, number },
			    { OP_LOG_HOURS, number },
			    { OP_LOG_MILLISECONDS, number } };
	int err = ops_run(drive, ops, ARRAY_SIZE(ops), NULL, NULL);

	*entry = (struct error_log_entry){ .code = (uint16_t)ops[0].value,
					   .source = ops[0].value >> 16,
					   .hours = ops[1].value,
					   .milliseconds = ops[2].value };
	return err;
}

static int read_text(struct drive *drive, struct error_log *log, struct error_log_entry *entry)
{
	struct op ops[ERROR_TEXT_STRINGLETS];
	int err;

	for (const struct error_log_entry *earlier = log->entries; earlier < entry; earlier++) {
		if (earlier->code == entry->code) {
			memcpy(entry->text, earlier->text, sizeof(entry->text));
			return 0;
		}
	}
	if (entry->code > CODE_WITH_TEXT_MAX)
		return 0;

	for (uint32_t i = 0; i < ERROR_TEXT_STRINGLETS; i++)
		ops[i] = (struct op){ OP_LOG_TEXT, entry->code, .tolerant = true, .value = i };
	err = ops_run(drive, ops, ERROR_TEXT_STRINGLETS, NULL, NULL);
	for (size_t i = 0; i < ERROR_TEXT_STRINGLETS && !err && !ops[i].status; i++)
		linmot_put_le32((uint8_t *)entry->text + 4 * i, ops[i].value);
	return err;
}

int error_log_read(struct drive *drive, struct error_log *log)
{
	uint32_t counts = 0, counts_after = 0;
	int err = op_run(drive, OP_LOG_COUNT, 0, 0, &counts_after);

	/* A new error may move the entries while they are read. */
	for (int attempt = 0; !err && (!attempt || counts != counts_after); attempt++) {
		if (attempt == ATTEMPTS)
			return fail(-EBUSY, "the error log keeps changing; try again");
		counts = counts_after;
		log->count = (uint16_t)counts;
		log->occurred = counts >> 16;
		if (log->count > ERROR_LOG_ENTRIES_MAX)
			return fail(-EPROTO, "the drive claims %u entries in its error log",
				    log->count);

		for (uint16_t i = 0; i < log->count && !err; i++)
			err = read_entry(drive, i, &log->entries[i]);
		err = err ?: op_run(drive, OP_LOG_COUNT, 0, 0, &counts_after);
	}

	for (size_t i = 0; !err && i < log->count; i++)
		err = read_text(drive, log, &log->entries[i]);
	return err;
}
