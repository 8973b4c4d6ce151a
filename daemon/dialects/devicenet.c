// SPDX-License-Identifier: GPL-2.0-or-later
/* Services as explicit messages to the classes 40h to 43h: DeviceNet manual 11. */
#include "common/bytes.h"
#include "dialects/dialect.h"

#define REPLY_SIZE 6 /* the trap state and a value */

/* The low byte of a form's flags is the class. */
enum {
	PARAMETER = 0x40,
	CURVE = 0x41,
	TABLE = 0x42,
	PROGRAM = 0x43,
	CLASS_MASK = 0xff,
	SENDS_VALUE = 1 << 8,
};

#define COMMON_FORMS                                                                             \
	[OP_READ_RAM] = { 0x50, PARAMETER }, [OP_WRITE_RAM] = { 0x51, PARAMETER | SENDS_VALUE }, \
	[OP_READ_ROM] = { 0x52, PARAMETER }, [OP_WRITE_ROM] = { 0x53, PARAMETER | SENDS_VALUE }, \
	[OP_RESET] = { 0x50, PROGRAM }, [OP_STOP_SOFTWARE] = { 0x51, PROGRAM }

static const struct op_form b1100_forms[OP_COUNT] = { COMMON_FORMS };

static const struct op_form e1100_forms[OP_COUNT] = {
	COMMON_FORMS,
	[OP_DEFAULTS] = { 0x56, PARAMETER },
	[OP_CURVE_GET] = { 0x50, CURVE },
	[OP_CURVE_GET_INFO] = { 0x51, CURVE },
	[OP_CURVE_GET_DATA] = { 0x52, CURVE },
	[OP_CURVE_ADD] = { 0x54, CURVE | SENDS_VALUE },
	[OP_CURVE_ADD_INFO] = { 0x55, CURVE | SENDS_VALUE },
	[OP_CURVE_ADD_DATA] = { 0x56, CURVE | SENDS_VALUE },
	[OP_CURVE_DELETE] = { 0x58, CURVE },
	[OP_CURVES_CLEAR] = { 0x59, CURVE },
	[OP_CURVES_SAVE] = { 0x5a, CURVE },
	[OP_TABLE_PRESENCE] = { 0x50, TABLE },
	[OP_TABLE_GET] = { 0x51, TABLE },
	[OP_TABLE_GET_DATA] = { 0x52, TABLE },
	[OP_TABLE_PUT] = { 0x53, TABLE | SENDS_VALUE },
	[OP_TABLE_PUT_DATA] = { 0x54, TABLE | SENDS_VALUE },
	[OP_TABLE_DELETE] = { 0x55, TABLE },
	[OP_TABLE_CLEAR] = { 0x56, TABLE },
	[OP_TABLE_SAVE] = { 0x57, TABLE },
};

static int encode(const struct dialect *dialect, const struct op *op,
		  struct telegram telegrams[TELEGRAMS_PER_OP])
{
	const struct op_form *form = dialect_form(dialect, op->code);

	telegrams->head = (struct linmot_request){
		.kind = LINMOT_REQUEST_EXPLICIT,
		.service = form->service,
		.index = form->flags & CLASS_MASK,
		.instance = op->index,
		.reply_size = REPLY_SIZE,
		.check_mask = 0xffffU & ~STATUS_MORE,
	};
	if (form->flags & SENDS_VALUE) {
		linmot_put_le32(telegrams->data, op->value);
		telegrams->size = 4;
	}
	return 1;
}

static void decode(const struct dialect *dialect, struct op *op, const struct telegram *last)
{
	op->status = linmot_get_le16(last->reply);
	if (!last->size)
		op->value = linmot_get_le32(last->reply + 2);
}

const struct dialect dialect_devicenet_e1100 = {
	.name = "devicenet-e1100",
	.title = "an E1100 on DeviceNet",
	.forms = e1100_forms,
	.curve_max = 99,
	.curve_put_bytes = 4,
	.table_bytes = 4,
	.encode = encode,
	.decode = decode,
};

const struct dialect dialect_devicenet_b1100 = {
	.name = "devicenet-b1100",
	.title = "a B1100 on DeviceNet",
	.forms = b1100_forms,
	.encode = encode,
	.decode = decode,
};
