// SPDX-License-Identifier: GPL-2.0-or-later
/* All that the daemon takes from a PROFINET device. The first byte picks the parser. */
#include <string.h>

#include "bus/profinet/dcp.h"
#include "bus/profinet/rpc.h"
#include "bus/profinet/texts.h"
#include "fuzz/fuzz.h"

static void print_into_nothing(const struct pn_alarm *alarm)
{
	char line[256];
	FILE *out = fmemopen(line, sizeof(line), "w");

	pn_print_alarm(out, NULL, alarm, sizeof(*alarm));
	fclose(out);
}

static void take_dcp(struct pn_reader frame)
{
	struct pn_dcp_answer answer;

	if (pn_dcp_parse(frame, &answer))
		fuzz_assert(strlen(answer.station.name) <= PN_STATION_MAX &&
			    strlen(answer.station.type) < sizeof(answer.station.type) &&
			    *pn_dcp_error_text(answer.error));
}

static void take_record(struct pn_reader data)
{
	struct pn_alarm alarm = {};
	struct pn_im0 im0;

	if (pn_parse_im0(data, &im0))
		fuzz_assert(strlen(im0.order) < sizeof(im0.order));
	while (pn_diagnosis_next(&data, &alarm.diagnosis))
		print_into_nothing(&alarm);
}

static void take_blocks(struct pn_reader blocks)
{
	static const struct pn_plan plan;
	struct pn_connected connected;
	struct pn_reader data;
	uint32_t status;

	if (pn_parse_connected(blocks, &connected))
		fuzz_assert(connected.input_id && connected.output_id);
	if (pn_parse_control(blocks, PN_APPLICATION_READY, false, &connected.relation,
			     &connected.difference))
		pn_fail_difference(&connected.difference, &plan);
	if (pn_parse_written(blocks, &status))
		pn_fail_status(status);
	if (pn_parse_read(blocks, PN_INDEX_IM0, &data))
		take_record(data);
}

/* A response is made from the request, so what was read must be written as the same. */
static void take_rpc(struct pn_reader datagram)
{
	struct pn_writer written = {};
	struct pn_rpc rpc, again;

	if (!pn_rpc_parse(datagram, &rpc))
		return;
	take_blocks(rpc.blocks);
	pn_rpc_put(&written, &rpc);
	if (rpc.type != PN_RPC_REQUEST || written.failed)
		return;
	fuzz_assert(pn_rpc_parse(pn_reader_of(&written), &again));
	fuzz_assert(again.sequence == rpc.sequence && again.blocks.left == rpc.blocks.left &&
		    memcmp(again.activity, rpc.activity, PN_UUID_SIZE) == 0);
}

static void check_sent(struct pn_alarms *alarms, const struct pn_writer *frame, bool high)
{
	fuzz_assert(!frame->failed && frame->bytes[0] == (high ? 0xfc : 0xfe));
}

/* Frames, each after a byte with its length. */
static void take_alarms(struct pn_reader script)
{
	struct pn_alarms alarms = { .reference = 1, .send = check_sent };
	struct pn_alarm alarm;
	uint32_t status;

	while (script.left) {
		struct pn_reader frame = pn_get_part(&script, pn_get8(&script));

		if (pn_alarms_receive(&alarms, frame, &alarm, &status) == PN_ALARM_NEW)
			print_into_nothing(&alarm);
		pn_alarms_repeat(&alarms);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static void (*const parsers[])(struct pn_reader input) = {
		take_dcp, take_rpc, take_blocks, take_record, take_alarms,
	};
	struct pn_reader input = { .at = data, .left = size };
	size_t parser = pn_get8(&input) % (sizeof(parsers) / sizeof(parsers[0]));

	parsers[parser](input);
	return 0;
}
