// SPDX-License-Identifier: GPL-2.0-or-later
/* Services through four words of the cyclic data: configuration manual 7, PROFINET manual 6. */
#include "common/bytes.h"
#include "dialects/dialect.h"

#define REPLY_SIZE 8 /* the status word, an index and a value */

enum {
	READ = 1 << 0,
	WRITE = 1 << 1,
	COMMAND_BY_INDEX = 1 << 2, /* the operation's index is added to the command */
};

static const struct op_form forms[OP_COUNT] = {
	[OP_READ_ROM] = { 0x10, READ },
	[OP_READ_RAM] = { 0x11, READ },
	[OP_WRITE_ROM] = { 0x12, WRITE },
	[OP_WRITE_RAM] = { 0x13, WRITE },
	[OP_WRITE_BOTH] = { 0x14, WRITE },
	[OP_READ_MINIMUM] = { 0x15, READ },
	[OP_READ_MAXIMUM] = { 0x16, READ },
	[OP_READ_DEFAULT] = { 0x17, READ },
	[OP_LIST_START] = { 0x20, WRITE },
	[OP_LIST_NEXT] = { 0x21, READ },
	[OP_MODIFIED_START] = { 0x22, WRITE },
	[OP_MODIFIED_NEXT] = { 0x23, READ },
	[OP_RESET] = { 0x30, WRITE },
	[OP_DEFAULTS] = { 0x30, WRITE | COMMAND_BY_INDEX },
	[OP_STOP_SOFTWARE] = { 0x35, WRITE },
	[OP_START_SOFTWARE] = { 0x36, WRITE },
	[OP_CURVES_SAVE] = { 0x40, WRITE },
	[OP_CURVES_CLEAR] = { 0x41, WRITE },
	[OP_CURVE_ADD] = { 0x50, WRITE },
	[OP_CURVE_ADD_INFO] = { 0x51, WRITE },
	[OP_CURVE_ADD_DATA] = { 0x52, WRITE },
	[OP_CURVE_MODIFY] = { 0x53, WRITE },
	[OP_CURVE_MODIFY_INFO] = { 0x54, WRITE },
	[OP_CURVE_MODIFY_DATA] = { 0x55, WRITE },
	[OP_CURVE_GET] = { 0x60, READ },
	[OP_CURVE_GET_INFO] = { 0x61, READ },
	[OP_CURVE_GET_DATA] = { 0x62, READ },
	[OP_LOG_COUNT] = { 0x70, READ },
	[OP_LOG_CODE] = { 0x71, READ },
	[OP_LOG_MILLISECONDS] = { 0x72, READ },
	[OP_LOG_HOURS] = { 0x73, READ },
	[OP_LOG_TEXT] = { 0x74, READ },
	[OP_TABLE_SAVE] = { 0x80, WRITE },
	[OP_TABLE_CLEAR] = { 0x81, WRITE },
	[OP_TABLE_DELETE] = { 0x82, WRITE },
	[OP_TABLE_PUT] = { 0x83, WRITE },
	[OP_TABLE_PUT_DATA] = { 0x84, WRITE },
	[OP_TABLE_GET] = { 0x85, READ },
	[OP_TABLE_GET_DATA] = { 0x86, READ },
	[OP_TABLE_PRESENCE] = { 0x87, READ | COMMAND_BY_INDEX },
};

static int encode(const struct dialect *dialect, const struct op *op,
		  struct telegram telegrams[TELEGRAMS_PER_OP])
{
	const struct op_form *form = dialect_form(dialect, op->code);
	bool by_index = form->flags & COMMAND_BY_INDEX;
	struct telegram *next = telegrams;

	/* A restart has the count 0, which is a change only after another command: a no-op. */
	if (op->code == OP_RESET)
		*next++ = (struct telegram){ { LINMOT_REQUEST_CONFIG, .reply_size = REPLY_SIZE },
					     .size = 4 };

	next->head = (struct linmot_request){
		.kind = LINMOT_REQUEST_CONFIG,
		.service = form->service + (by_index ? op->index : 0),
		.index = by_index ? 0 : op->index,
		.reply_size = REPLY_SIZE,
		.check_mask = (0xffU & ~STATUS_MORE) << 8,
	};
	linmot_put_le32(next->data, op->value);
	next->size = 4;
	return next + 1 - telegrams;
}

static void decode(const struct dialect *dialect, struct op *op, const struct telegram *last)
{
	op->status = last->reply[1];
	if (dialect_form(dialect, op->code)->flags & WRITE)
		return;

	op->value = linmot_get_le32(last->reply + 4);
	if (op->code == OP_LIST_NEXT || op->code == OP_MODIFIED_NEXT)
		op->index = linmot_get_le16(last->reply + 2);
	/* The fourth word has no meaning in these. */
	if (op->code == OP_LIST_NEXT || op->code == OP_LOG_CODE || op->code == OP_TABLE_GET)
		op->value &= 0xffff;
}

const struct dialect dialect_config_module = {
	.name = "config-module",
	.title = "the configuration module",
	.forms = forms,
	.curve_max = 100,
	.curve_put_bytes = 4,
	.table_bytes = 4,
	.encode = encode,
	.decode = decode,
};
