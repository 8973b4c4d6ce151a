/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The primitive operations that every service is made of, whatever the bus. */
#ifndef LINMOTD_DIALECTS_OP_H
#define LINMOTD_DIALECTS_OP_H

#include <stdbool.h>
#include <stdint.h>

enum op_code {
	/* @index is a UPID. */
	OP_READ_RAM,
	OP_READ_ROM,
	OP_READ_MINIMUM,
	OP_READ_MAXIMUM,
	OP_READ_DEFAULT,
	OP_WRITE_RAM,
	OP_WRITE_ROM,
	OP_WRITE_BOTH,

	OP_LIST_START, /* from the UPID @index */
	OP_LIST_NEXT, /* gives a UPID as @index and its usage as @value, or STATUS_END_OF_LIST */
	OP_MODIFIED_START,
	OP_MODIFIED_NEXT, /* the same, but @value differs between buses */

	OP_DEFAULTS, /* @index is a layer, from 1 */
	OP_RESET,
	OP_STOP_SOFTWARE,
	OP_START_SOFTWARE,

	/* @index is a curve. Its sizes are info bytes | data bytes << 16. */
	OP_CURVES_SAVE,
	OP_CURVES_POLL, /* gives STATUS_MORE as @value while the flash is busy */
	OP_CURVES_CLEAR,
	OP_CURVE_DELETE,
	OP_CURVE_ADD,
	OP_CURVE_ADD_INFO,
	OP_CURVE_ADD_DATA,
	OP_CURVE_MODIFY,
	OP_CURVE_MODIFY_INFO,
	OP_CURVE_MODIFY_DATA,
	OP_CURVE_GET,
	OP_CURVE_GET_INFO,
	OP_CURVE_GET_DATA,

	/* @index is an entry of the log. */
	OP_LOG_COUNT, /* gives logged | occurred << 16 */
	OP_LOG_CODE, /* gives code | source << 16 */
	OP_LOG_MILLISECONDS,
	OP_LOG_HOURS,
	OP_LOG_TEXT, /* takes an error code as @index and a stringlet's number as @value */

	/* @index is an entry of the command table. */
	OP_TABLE_SAVE,
	OP_TABLE_POLL,
	OP_TABLE_CLEAR,
	OP_TABLE_DELETE,
	OP_TABLE_PUT, /* takes the entry's size */
	OP_TABLE_PUT_DATA,
	OP_TABLE_GET, /* gives it */
	OP_TABLE_GET_DATA,
	OP_TABLE_PRESENCE, /* @index is a group of 32 entries; a cleared bit is an entry */

	OP_COUNT
};

/* The drive's own numbers (configuration manual 7.2.1), onto which SDO aborts are mapped. */
enum op_status {
	STATUS_OK = 0x00,
	STATUS_MORE = 0x04,
	STATUS_NO_UPID = 0xc0,
	STATUS_WRONG_TYPE = 0xc1,
	STATUS_OUT_OF_RANGE = 0xc2,
	STATUS_WRONG_USAGE = 0xc3,
	STATUS_LIST_NOT_STARTED = 0xc5,
	STATUS_END_OF_LIST = 0xc6,
	STATUS_BLOCK_FINISHED = 0xd0,
	STATUS_WRONG_SIZE = 0xd1,
	STATUS_PRESENCE = 0xd4, /* it exists already, or does not exist */
	STATUS_REFUSED = 0x10000, /* in a way that is none of these */
};

/**
 * struct op - one operation and its result
 * @code: what to do
 * @index: what to do it to
 * @more: further words of the same block follow
 * @tolerant: a refusal only sets @status, and the operations after it still run
 * @value: in, out or both
 * @status: out: &enum op_status or another number of the drive's; never %STATUS_MORE
 */
struct op {
	enum op_code code;
	uint16_t index;
	bool more;
	bool tolerant;
	uint32_t value;
	uint32_t status;
};

#endif
