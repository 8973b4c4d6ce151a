// SPDX-License-Identifier: GPL-2.0-or-later
/* Runs operations through the mailbox in batches, and puts the drive's refusals into words. */
#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "base/progress.h"
#include "core/drive.h"
#include "core/mailbox.h"
#include "dialects/dialect.h"

/* Few enough for progress to move, and enough to hide the trip to the daemon. */
#define CHUNK_OPS	128
#define CHUNK_TELEGRAMS (CHUNK_OPS * TELEGRAMS_PER_OP)
/* The defaults of the MC software take about 2 s (POWERLINK manual 5.2.2). */
#define SLOW_TIMEOUT_MS 30000

static const struct {
	const char *doing; /* may hold a conversion for the index */
	const char *feature;
	uint32_t timeout_ms;
} op_facts[OP_COUNT] = {
	[OP_READ_RAM] = { "reading UPID %04Xh", "parameters" },
	[OP_READ_ROM] = { "reading the ROM value of UPID %04Xh", "parameters" },
	[OP_READ_MINIMUM] = { "reading the minimum of UPID %04Xh", "limits of parameters" },
	[OP_READ_MAXIMUM] = { "reading the maximum of UPID %04Xh", "limits of parameters" },
	[OP_READ_DEFAULT] = { "reading the default of UPID %04Xh", "default values to read" },
	[OP_WRITE_RAM] = { "writing UPID %04Xh", "parameters" },
	[OP_WRITE_ROM] = { "writing the ROM value of UPID %04Xh", "parameters" },
	[OP_WRITE_BOTH] = { "writing UPID %04Xh to RAM and ROM", "parameters" },
	[OP_LIST_START] = { "starting the UPID list", "UPID list" },
	[OP_LIST_NEXT] = { "reading the UPID list", "UPID list" },
	[OP_MODIFIED_START] = { "starting the list of modified UPIDs", "list of modified UPIDs" },
	[OP_MODIFIED_NEXT] = { "reading the list of modified UPIDs", "list of modified UPIDs" },
	[OP_DEFAULTS] = { "loading the defaults of layer %u", "command to load the defaults",
			  SLOW_TIMEOUT_MS },
	[OP_RESET] = { "resetting the drive", "reset command" },
	[OP_STOP_SOFTWARE] = { "stopping the MC software", "command to stop the MC software",
			       SLOW_TIMEOUT_MS },
	[OP_START_SOFTWARE] = { "starting the MC software", "command to start the MC software",
				SLOW_TIMEOUT_MS },
	[OP_CURVES_SAVE] = { "saving the curves", "curves", FLASH_TIMEOUT_MS },
	[OP_CURVES_POLL] = { "waiting for the flash", "curves" },
	[OP_CURVES_CLEAR] = { "deleting all curves", "curves", SLOW_TIMEOUT_MS },
	[OP_CURVE_DELETE] = { "deleting curve %u", "curves", SLOW_TIMEOUT_MS },
	[OP_CURVE_ADD] = { "adding curve %u", "curves" },
	[OP_CURVE_ADD_INFO] = { "writing the info block of curve %u", "curves" },
	[OP_CURVE_ADD_DATA] = { "writing the points of curve %u", "curves" },
	[OP_CURVE_MODIFY] = { "modifying curve %u", "curves" },
	[OP_CURVE_MODIFY_INFO] = { "modifying the info block of curve %u", "curves" },
	[OP_CURVE_MODIFY_DATA] = { "modifying the points of curve %u", "curves" },
	[OP_CURVE_GET] = { "looking for curve %u", "curves" },
	[OP_CURVE_GET_INFO] = { "reading the info block of curve %u", "curves" },
	[OP_CURVE_GET_DATA] = { "reading the points of curve %u", "curves" },
	[OP_LOG_COUNT] = { "counting the error log", "error log" },
	[OP_LOG_CODE] = { "reading entry %u of the error log", "error log" },
	[OP_LOG_MILLISECONDS] = { "reading the time of entry %u of the error log", "error log" },
	[OP_LOG_HOURS] = { "reading the time of entry %u of the error log", "error log" },
	[OP_LOG_TEXT] = { "reading the text of error %02Xh", "error log" },
	[OP_TABLE_SAVE] = { "saving the command table", "command table", FLASH_TIMEOUT_MS },
	[OP_TABLE_POLL] = { "waiting for the flash", "command table" },
	[OP_TABLE_CLEAR] = { "deleting the command table", "command table", SLOW_TIMEOUT_MS },
	[OP_TABLE_DELETE] = { "deleting entry %u", "command table", SLOW_TIMEOUT_MS },
	[OP_TABLE_PUT] = { "adding entry %u", "command table" },
	[OP_TABLE_PUT_DATA] = { "writing entry %u", "command table" },
	[OP_TABLE_GET] = { "looking for entry %u", "command table" },
	[OP_TABLE_GET_DATA] = { "reading entry %u", "command table" },
	[OP_TABLE_PRESENCE] = { "listing the command table", "command table" },
};

static const struct {
	uint32_t status;
	int error;
	const char *text;
} refusals[] = {
	{ STATUS_NO_UPID, -ENOENT, "the drive has no such UPID" },
	{ STATUS_WRONG_TYPE, -EREMOTEIO,
	  "the UPID holds no number; a string is reached through the UPIDs that follow its own" },
	{ STATUS_OUT_OF_RANGE, -ERANGE, "the value is outside the drive's limits" },
	{ STATUS_WRONG_USAGE, -EREMOTEIO,
	  "the drive does not allow this access; a parameter that is not live can only be set in ROM" },
	{ STATUS_LIST_NOT_STARTED, -EPROTO, "the drive says that no list was started" },
	{ STATUS_END_OF_LIST, -ENODATA, "the list is at its end" },
	{ STATUS_BLOCK_FINISHED, -EREMOTEIO, "the drive expects no further data (D0h)" },
	{ STATUS_WRONG_SIZE, -EREMOTEIO,
	  "the drive refuses the size (D1h); its memory may be full" },
	{ STATUS_PRESENCE, -EREMOTEIO,
	  "the drive says that it exists already or not at all (D4h)" },
};

/* The abort codes of CiA 301, which POWERLINK shares. */
static const struct {
	uint32_t abort_code;
	enum op_status status;
} aborts[] = {
	{ 0x06010000, STATUS_WRONG_USAGE },  { 0x06010001, STATUS_WRONG_USAGE },
	{ 0x06010002, STATUS_WRONG_USAGE },  { 0x06020000, STATUS_NO_UPID },
	{ 0x06070010, STATUS_WRONG_TYPE },   { 0x06090030, STATUS_OUT_OF_RANGE },
	{ 0x06090031, STATUS_OUT_OF_RANGE }, { 0x06090032, STATUS_OUT_OF_RANGE },
};

struct chunk {
	struct telegram telegrams[CHUNK_TELEGRAMS];
	struct mailbox_request requests[CHUNK_TELEGRAMS];
	size_t ends[CHUNK_OPS]; /* for each operation, the telegram after its last */
	size_t ops;
};

bool drive_can(const struct drive *drive, enum op_code code)
{
	return dialect_form(dialect_of(drive), code);
}

int drive_must(const struct drive *drive, enum op_code code)
{
	if (drive_can(drive, code))
		return 0;
	return fail(-EOPNOTSUPP, "not supported: %s offers no %s", dialect_of(drive)->title,
		    op_facts[code].feature);
}

static int in_context(int err, const struct op *op)
{
	return fail_context(err, op_facts[op->code].doing, op->index);
}

int op_fail(const struct op *op)
{
	if (op->status == STATUS_WRONG_SIZE && op->code >= OP_TABLE_SAVE)
		return in_context(
			fail(-EREMOTEIO,
			     "the drive refuses (D1h); disable it first, or its memory may be full"),
			op);
	for (size_t i = 0; i < ARRAY_SIZE(refusals); i++)
		if (refusals[i].status == op->status)
			return in_context(fail(refusals[i].error, "%s", refusals[i].text), op);
	if (op->status == STATUS_REFUSED)
		return in_context(fail(-EREMOTEIO, "the drive refused"), op);
	return in_context(fail(-EREMOTEIO, "the drive refused with status %02Xh", op->status), op);
}

static uint32_t status_of_abort(const struct op *op, const struct mailbox_request *request)
{
	if (op->code > OP_WRITE_BOTH || request->head.kind == LINMOT_REQUEST_EXPLICIT)
		return STATUS_REFUSED;
	for (size_t i = 0; i < ARRAY_SIZE(aborts); i++)
		if (aborts[i].abort_code == request->code)
			return aborts[i].status;
	return STATUS_REFUSED;
}

static int encode_chunk(const struct dialect *dialect, struct chunk *chunk, const struct op *ops)
{
	size_t used = 0;

	memset(chunk->telegrams, 0, chunk->ops * TELEGRAMS_PER_OP * sizeof(chunk->telegrams[0]));
	for (size_t i = 0; i < chunk->ops; i++) {
		int count = dialect->encode(dialect, &ops[i], &chunk->telegrams[used]);

		if (count < 0)
			return count;
		for (; count; count--, used++) {
			struct telegram *telegram = &chunk->telegrams[used];

			telegram->head.timeout_ms = op_facts[ops[i].code].timeout_ms;
			if (ops[i].tolerant)
				telegram->head.check_mask = 0;
			chunk->requests[used] = (struct mailbox_request){
				.head = telegram->head,
				.data = telegram->data,
				.size = telegram->size,
				.reply = telegram->reply,
			};
		}
		chunk->ends[i] = used;
	}
	return 0;
}

/* An SDO's data is as long as its type; all other replies have one size. */
static size_t shortest_reply(const struct linmot_request *head)
{
	if (head->kind == LINMOT_REQUEST_SDO_WRITE)
		return 0;
	return head->kind == LINMOT_REQUEST_SDO_READ ? 1 : head->reply_size;
}

static int decode_op(const struct dialect *dialect, struct op *op, const struct telegram *last,
		     const struct mailbox_request *request)
{
	size_t length = request->reply_length;

	if (length < shortest_reply(&last->head))
		return in_context(fail(-EPROTO, "the drive's reply has only %zu bytes", length),
				  op);
	op->status = STATUS_OK;
	dialect->decode(dialect, op, last);
	if (op->status == STATUS_MORE)
		op->status = STATUS_OK;
	return op->status && !op->tolerant ? op_fail(op) : 0;
}

/* Adds the operations that ended to *@done. A tolerated abort ends the chunk early. */
static int run_chunk(struct drive *drive, const struct dialect *dialect, struct chunk *chunk,
		     struct op *ops, size_t *done)
{
	size_t succeeded = 0, i;
	int err, ret;

	err = encode_chunk(dialect, chunk, ops);
	if (err)
		return err;
	err = mailbox_call(drive, chunk->requests, chunk->ends[chunk->ops - 1], &succeeded);

	for (i = 0; i < chunk->ops && chunk->ends[i] <= succeeded; i++, ++*done) {
		size_t last = chunk->ends[i] - 1;

		ret = decode_op(dialect, &ops[i], &chunk->telegrams[last], &chunk->requests[last]);
		if (ret)
			return ret;
	}
	if (!err || i == chunk->ops)
		return err;

	if (err == -EBADMSG) {
		ret = decode_op(dialect, &ops[i], &chunk->telegrams[succeeded],
				&chunk->requests[succeeded]);
		return ret ?: in_context(err, &ops[i]);
	}
	if (err == -EREMOTEIO) {
		ops[i].status = status_of_abort(&ops[i], &chunk->requests[succeeded]);
		if (ops[i].tolerant) {
			++*done;
			return 0;
		}
		if (ops[i].status != STATUS_REFUSED)
			return op_fail(&ops[i]);
	}
	return err == -ECANCELED ? err : in_context(err, &ops[i]);
}

int ops_run(struct drive *drive, struct op *ops, size_t count, const char *stage, size_t *done)
{
	__autofree struct chunk *chunk = malloc(sizeof(*chunk));
	const struct dialect *dialect;
	size_t ended = 0;
	int err;

	if (done)
		*done = 0;
	if (!chunk)
		return -ENOMEM;
	err = drive_lock(drive);
	if (err)
		return err;

	dialect = dialect_of(drive);
	for (size_t i = 0; i < count && !err; i++)
		err = drive_must(drive, ops[i].code);
	while (!err && ended < count) {
		if (stage)
			progress_report(stage, ended, count);
		chunk->ops = count - ended < CHUNK_OPS ? count - ended : CHUNK_OPS;
		err = run_chunk(drive, dialect, chunk, ops + ended, &ended);
	}

	drive_unlock(drive);
	if (done)
		*done = ended;
	return err;
}

int op_run(struct drive *drive, enum op_code code, uint16_t index, uint32_t value, uint32_t *result)
{
	struct op op = { .code = code, .index = index, .value = value };
	int err = ops_run(drive, &op, 1, NULL, NULL);

	if (!err && result)
		*result = op.value;
	return err;
}
