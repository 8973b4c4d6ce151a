// SPDX-License-Identifier: GPL-2.0-or-later
/* Services as SDOs on 2000h to 5FFFh: POWERLINK manual 5.2, CANopen manual 9 to 11. */
#include <errno.h>

#include "base/failure.h"
#include "common/bytes.h"
#include "dialects/dialect.h"

#define SERVICE_INDEX 0x2000
#define UPID_MAX      0x3eff
/* Their indexes are those of the mapping objects, 4F00h and up. */
#define UPID_HOLE_FIRST	 0x2f00
#define UPID_HOLE_LAST	 0x2fff
#define UPID_END_OF_LIST 0xffff

#define SUB_CURVE_RESULT 0x43
#define SUB_TABLE_RESULT 0x8f
#define SUB_SELECT_UPID	 0xc0

enum {
	READ = 1 << 0,
	WRITE = 1 << 1,
	INDEXED = 1 << 2, /* the operation's index is added to the object's */
	SUB_BY_INDEX = 1 << 3, /* it is added to the sub-index */
	SUB_BY_VALUE = 1 << 4,
	SENDS_INDEX = 1 << 5, /* it is the data, of 16 bits */
	HIGH_HALF = 1 << 6, /* 16 bits of data lie in bytes 6 and 7 of the frame */
	CURVE_RESULT = 1 << 7, /* a write that has a result, which comes as the traits say */
	TABLE_RESULT = 1 << 8,
};

enum {
	RESULT_IN_REPLY = 1 << 0, /* byte 6 of a write's reply */
	RESULT_BY_READ = 1 << 1, /* 2000h sub 43h or 8Fh holds that of the last write */
	SELECTS_UPID = 1 << 2,
};

static const struct op_form sdo_forms[OP_COUNT] = {
	[OP_READ_RAM] = { 0x01, READ | INDEXED },
	[OP_READ_ROM] = { 0x02, READ | INDEXED },
	[OP_READ_MINIMUM] = { 0x03, READ | INDEXED },
	[OP_READ_MAXIMUM] = { 0x04, READ | INDEXED },
	[OP_READ_DEFAULT] = { 0x05, READ | INDEXED },
	[OP_WRITE_RAM] = { 0x01, WRITE | INDEXED },
	[OP_WRITE_ROM] = { 0x02, WRITE | INDEXED },
	[OP_WRITE_BOTH] = { 0x06, WRITE | INDEXED },
	[OP_LIST_START] = { 0x20, WRITE | SENDS_INDEX | HIGH_HALF },
	[OP_LIST_NEXT] = { 0x21, READ },
	[OP_MODIFIED_START] = { 0x22, WRITE | SENDS_INDEX | HIGH_HALF },
	[OP_MODIFIED_NEXT] = { 0x23, READ },
	[OP_DEFAULTS] = { 0x06, WRITE | SUB_BY_INDEX },
	[OP_RESET] = { 0x0b, WRITE },
	[OP_STOP_SOFTWARE] = { 0x35, WRITE },
	[OP_START_SOFTWARE] = { 0x36, WRITE },
	[OP_CURVES_SAVE] = { 0x40, WRITE },
	[OP_CURVES_POLL] = { 0x42, READ },
	[OP_CURVES_CLEAR] = { 0x41, WRITE },
	[OP_CURVE_ADD] = { 0x50, WRITE | INDEXED | CURVE_RESULT },
	[OP_CURVE_ADD_INFO] = { 0x54, WRITE | INDEXED | CURVE_RESULT },
	[OP_CURVE_ADD_DATA] = { 0x53, WRITE | INDEXED | CURVE_RESULT },
	[OP_CURVE_GET] = { 0x60, READ | INDEXED },
	[OP_CURVE_GET_INFO] = { 0x61, READ | INDEXED },
	[OP_CURVE_GET_DATA] = { 0x62, READ | INDEXED },
	[OP_LOG_COUNT] = { 0x70, READ },
	[OP_LOG_CODE] = { 0x71, READ | INDEXED },
	[OP_LOG_MILLISECONDS] = { 0x72, READ | INDEXED },
	[OP_LOG_HOURS] = { 0x73, READ | INDEXED },
	[OP_LOG_TEXT] = { 0x74, READ | INDEXED | SUB_BY_VALUE },
	[OP_TABLE_SAVE] = { 0x80, WRITE },
	[OP_TABLE_POLL] = { 0x80, READ },
	[OP_TABLE_CLEAR] = { 0x81, WRITE },
	[OP_TABLE_DELETE] = { 0x82, WRITE | INDEXED },
	[OP_TABLE_PUT] = { 0x83, WRITE | INDEXED | TABLE_RESULT },
	[OP_TABLE_PUT_DATA] = { 0x84, WRITE | INDEXED | TABLE_RESULT },
	[OP_TABLE_GET] = { 0x85, READ | INDEXED },
	[OP_TABLE_GET_DATA] = { 0x86, READ | INDEXED },
	[OP_TABLE_PRESENCE] = { 0x87, READ | SUB_BY_INDEX },
};

static const struct op_form powerlink_changes[OP_COUNT] = {
	[OP_LIST_START] = { 0x20, WRITE | SENDS_INDEX },
	[OP_MODIFIED_START] = { 0x22, WRITE | SENDS_INDEX },
};

/* The manual does not show where these 16 bits lie; this is where all its others do. */
#define E1100_TABLE_FORMS                                                           \
	[OP_TABLE_PUT] = { 0x83, WRITE | INDEXED | TABLE_RESULT | HIGH_HALF },      \
	[OP_TABLE_PUT_DATA] = { 0x84, WRITE | INDEXED | TABLE_RESULT | HIGH_HALF }, \
	[OP_TABLE_GET_DATA] = { 0x86, READ | INDEXED | HIGH_HALF }

static const struct op_form e1100_changes[OP_COUNT] = { E1100_TABLE_FORMS };

static const struct op_form e1100_16bit_changes[OP_COUNT] = {
	[OP_CURVE_ADD_INFO] = { 0x51, WRITE | INDEXED | CURVE_RESULT | HIGH_HALF },
	[OP_CURVE_ADD_DATA] = { 0x52, WRITE | INDEXED | CURVE_RESULT | HIGH_HALF },
	E1100_TABLE_FORMS,
};

static const struct op_form b1100_forms[OP_COUNT] = {
	[OP_READ_RAM] = { 0x01, READ },
	[OP_READ_ROM] = { 0x02, READ },
	[OP_WRITE_RAM] = { 0x01, WRITE },
	[OP_WRITE_ROM] = { 0x02, WRITE },
};

static void put_read(struct telegram *telegram, uint16_t index, uint8_t subindex)
{
	telegram->head = (struct linmot_request){ .kind = LINMOT_REQUEST_SDO_READ,
						  .index = index,
						  .subindex = subindex,
						  .reply_size = 4 };
}

static void put_write(struct telegram *telegram, uint16_t index, uint8_t subindex, uint32_t value)
{
	put_read(telegram, index, subindex);
	telegram->head.kind = LINMOT_REQUEST_SDO_WRITE;
	linmot_put_le32(telegram->data, value);
	telegram->size = 4;
}

static int encode(const struct dialect *dialect, const struct op *op,
		  struct telegram telegrams[TELEGRAMS_PER_OP])
{
	const struct op_form *form = dialect_form(dialect, op->code);
	uint32_t value = form->flags & SENDS_INDEX ? op->index : op->value;
	struct telegram *next = telegrams;
	uint16_t index = SERVICE_INDEX;
	uint8_t subindex = form->service;

	if (form->flags & INDEXED) {
		if (op->index > UPID_MAX ||
		    (op->index >= UPID_HOLE_FIRST && op->index <= UPID_HOLE_LAST))
			return fail(-ENOENT, "%s has no UPID %04Xh", dialect->title, op->index);
		index += op->index;
	}
	if (form->flags & (SUB_BY_INDEX | SUB_BY_VALUE))
		subindex += form->flags & SUB_BY_INDEX ? op->index : op->value;
	if (dialect->traits & SELECTS_UPID)
		put_write(next++, SERVICE_INDEX, SUB_SELECT_UPID, op->index);

	if (form->flags & READ) {
		put_read(next++, index, subindex);
		return next - telegrams;
	}

	put_write(next, index, subindex, form->flags & HIGH_HALF ? value << 16 : value);
	if ((form->flags & (SENDS_INDEX | HIGH_HALF)) == SENDS_INDEX)
		next->size = 2;
	if (form->flags & (CURVE_RESULT | TABLE_RESULT)) {
		if (dialect->traits & RESULT_IN_REPLY)
			next->head.check_mask = (0xffU & ~STATUS_MORE) << 16;
		/* Once for each block; an error within one shows there or on reading back. */
		if (dialect->traits & RESULT_BY_READ && !op->more) {
			put_read(++next, SERVICE_INDEX,
				 form->flags & CURVE_RESULT ? SUB_CURVE_RESULT : SUB_TABLE_RESULT);
			next->head.check_mask = 0xffU & ~STATUS_MORE;
		}
	}
	return next + 1 - telegrams;
}

static void decode(const struct dialect *dialect, struct op *op, const struct telegram *last)
{
	const struct op_form *form = dialect_form(dialect, op->code);
	uint16_t low = linmot_get_le16(last->reply), high = linmot_get_le16(last->reply + 2);

	if (form->flags & WRITE) {
		if (last->head.kind == LINMOT_REQUEST_SDO_READ)
			op->status = last->reply[0];
		else if (form->flags & (CURVE_RESULT | TABLE_RESULT) &&
			 dialect->traits & RESULT_IN_REPLY)
			op->status = last->reply[2];
		return;
	}

	switch (op->code) {
	case OP_LIST_NEXT:
	case OP_MODIFIED_NEXT:
		op->index = high;
		op->value = low;
		op->status = high == UPID_END_OF_LIST ? STATUS_END_OF_LIST : STATUS_OK;
		break;
	case OP_CURVE_GET:
		op->status = last->reply[0];
		op->value = last->reply[1] | (uint32_t)high << 16;
		break;
	case OP_LOG_CODE:
		op->value = high | (uint32_t)low << 16;
		break;
	case OP_CURVES_POLL:
	case OP_TABLE_POLL:
	case OP_TABLE_GET:
		/* Only the POWERLINK manual shows which half holds these. */
		op->value = low ?: high;
		break;
	default:
		op->value = form->flags & HIGH_HALF ? high : linmot_get_le32(last->reply);
	}
}

#define SDO_DIALECT(dialect_name, dialect_title, put_bytes, entry_bytes)                        \
	.name = (dialect_name), .title = (dialect_title), .forms = sdo_forms, .curve_max = 100, \
	.curve_put_bytes = (put_bytes), .table_bytes = (entry_bytes), .encode = encode,         \
	.decode = decode

const struct dialect dialect_powerlink = {
	SDO_DIALECT("powerlink", "a drive on POWERLINK", 4, 4),
	.changes = powerlink_changes,
};

const struct dialect dialect_canopen_e1100 = {
	SDO_DIALECT("canopen-e1100", "an E1100 on CANopen", 4, 2),
	.changes = e1100_changes,
	.traits = RESULT_IN_REPLY,
};

const struct dialect dialect_canopen_e1100_16bit = {
	SDO_DIALECT("canopen-e1100", "an E1100 on CANopen", 2, 2),
	.changes = e1100_16bit_changes,
	.traits = RESULT_IN_REPLY,
};

const struct dialect dialect_canopen_sg5 = {
	SDO_DIALECT("canopen-sg5", "an SG5 or SG6 drive on CANopen", 4, 4),
	.traits = RESULT_BY_READ,
};

const struct dialect dialect_canopen_sg7 = {
	SDO_DIALECT("canopen-sg7", "an SG7 drive on CANopen", 4, 4),
	.writes_flash = true,
	.traits = RESULT_BY_READ,
};

const struct dialect dialect_canopen_b1100 = {
	.name = "canopen-b1100",
	.title = "a B1100 on CANopen",
	.forms = b1100_forms,
	.traits = SELECTS_UPID,
	.encode = encode,
	.decode = decode,
};
