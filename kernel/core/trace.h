/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM linmot

#if !defined(LINMOT_CORE_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define LINMOT_CORE_TRACE_H

#include <linux/tracepoint.h>

#include "core/event.h"

/* clang-format off */
DECLARE_EVENT_CLASS(linmot_timing,
	TP_PROTO(const char *bus, u64 cycle, u64 delay_ns),
	TP_ARGS(bus, cycle, delay_ns),
	TP_STRUCT__entry(
		__array(char, bus, LINMOT_NAME_SIZE)
		__field(u64, cycle)
		__field(u64, delay_ns)
	),
	TP_fast_assign(
		memcpy(__entry->bus, bus, LINMOT_NAME_SIZE);
		__entry->cycle = cycle;
		__entry->delay_ns = delay_ns;
	),
	TP_printk("bus=%s cycle=%llu delay_ns=%llu", __entry->bus, __entry->cycle,
		  __entry->delay_ns)
);

DEFINE_EVENT(linmot_timing, linmot_cycle_start,
	TP_PROTO(const char *bus, u64 cycle, u64 delay_ns),
	TP_ARGS(bus, cycle, delay_ns)
);

DEFINE_EVENT(linmot_timing, linmot_cycle_skip,
	TP_PROTO(const char *bus, u64 cycle, u64 delay_ns),
	TP_ARGS(bus, cycle, delay_ns)
);

DEFINE_EVENT(linmot_timing, linmot_cycle_publish,
	TP_PROTO(const char *bus, u64 cycle, u64 delay_ns),
	TP_ARGS(bus, cycle, delay_ns)
);

TRACE_EVENT(linmot_event,
	TP_PROTO(const char *bus, const struct linmot_event_record *record),
	TP_ARGS(bus, record),
	TP_STRUCT__entry(
		__array(char, bus, LINMOT_NAME_SIZE)
		__array(char, drive, LINMOT_NAME_SIZE)
		__field(u64, cycle)
		__field(u32, type)
		__field(u32, state)
		__field(u32, loss)
		__field(u32, detail)
	),
	TP_fast_assign(
		memcpy(__entry->bus, bus, LINMOT_NAME_SIZE);
		memcpy(__entry->drive, record->drive, LINMOT_NAME_SIZE);
		__entry->cycle = record->cycle;
		__entry->type = record->type;
		__entry->state = record->state;
		__entry->loss = record->loss;
		__entry->detail = record->detail;
	),
	TP_printk("bus=%s drive=%s cycle=%llu event=%u state=%u loss=%u detail=%#x", __entry->bus,
		  __entry->drive, __entry->cycle, __entry->type, __entry->state, __entry->loss,
		  __entry->detail)
);

DECLARE_EVENT_CLASS(linmot_transfer,
	TP_PROTO(const char *drive, const struct linmot_transfer *transfer),
	TP_ARGS(drive, transfer),
	TP_STRUCT__entry(
		__array(char, drive, LINMOT_NAME_SIZE)
		__field(u8, kind)
		__field(u8, service)
		__field(u16, index)
		__field(u8, subindex)
		__field(u32, error)
		__field(u32, code)
	),
	TP_fast_assign(
		memcpy(__entry->drive, drive, LINMOT_NAME_SIZE);
		__entry->kind = transfer->request.kind;
		__entry->service = transfer->request.service;
		__entry->index = transfer->request.index;
		__entry->subindex = transfer->request.subindex;
		__entry->error = transfer->result.error;
		__entry->code = transfer->result.code;
	),
	TP_printk("drive=%s kind=%u service=%#x index=%#x subindex=%#x error=%u code=%#x",
		  __entry->drive, __entry->kind, __entry->service, __entry->index,
		  __entry->subindex, __entry->error, __entry->code)
);

DEFINE_EVENT(linmot_transfer, linmot_request_start,
	TP_PROTO(const char *drive, const struct linmot_transfer *transfer),
	TP_ARGS(drive, transfer)
);

DEFINE_EVENT(linmot_transfer, linmot_request_end,
	TP_PROTO(const char *drive, const struct linmot_transfer *transfer),
	TP_ARGS(drive, transfer)
);
/* clang-format on */

#endif /* LINMOT_CORE_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH core
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
