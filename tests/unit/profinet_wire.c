// SPDX-License-Identifier: GPL-2.0-or-later
/* PROFINET's acyclic telegrams as literal bytes, and beside those in $LINMOT_CAPTURES/profinet. */
#include <limits.h>
#include <pcap/pcap.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "bus/profinet/alarm.h"
#include "bus/profinet/blocks.h"
#include "bus/profinet/dcp.h"
#include "bus/profinet/rpc.h"
#include "common/base.h"

/* Last, as in the other tests of the daemon. */
#include <cmocka.h>

#define RELATION "00112233445566778899aabbccddeeff 0007"

static struct pn_writer bytes_of(const char *hex)
{
	struct pn_writer bytes = {};

	for (; *(hex += strspn(hex, " ")); hex += 2)
		pn_put8(&bytes, strtoul((char[]){ hex[0], hex[1], '\0' }, NULL, 16));
	return bytes;
}

/* Valid until the next call. */
static struct pn_reader reader_of(const char *hex)
{
	static struct pn_writer bytes;

	bytes = bytes_of(hex);
	return pn_reader_of(&bytes);
}

static void assert_bytes(const struct pn_writer *written, const char *hex)
{
	struct pn_reader expected = reader_of(hex);

	assert_int_equal(written->size, expected.left);
	assert_memory_equal(written->bytes, expected.at, expected.left);
}

static void dcp_requests(void **state)
{
	struct pn_writer frames[5] = {};

	pn_dcp_put_identify(&frames[0], 0x01020304, "abc", 1);
	assert_bytes(&frames[0], "fefe 0500 01020304 0001 0008 0202 0003 616263 00");
	pn_dcp_put_identify(&frames[1], 1, NULL, 100);
	assert_bytes(&frames[1], "fefe 0500 00000001 0064 0004 ffff 0000");
	pn_dcp_put_name(&frames[2], 1, "x");
	assert_bytes(&frames[2], "fefd 0400 00000001 0000 0008 0202 0003 0001 78 00");
	pn_dcp_put_address(&frames[3], 1, (struct pn_address){ 0x0a000002, 0xffff0000 }, false);
	assert_bytes(&frames[3],
		     "fefd 0400 00000001 0000 0012 0102 000e 0000 0a000002 ffff0000 00000000");
	pn_dcp_put_flash(&frames[4], 1);
	assert_bytes(&frames[4], "fefd 0400 00000001 0000 0008 0503 0004 0000 0100");
}

static void dcp_answers(void **state)
{
	struct pn_reader frame = reader_of(
		"feff 0501 00000009 0000 002b 0201 0005 0000 453120 00 "
		"0203 0006 0000 01cd 0002 "
		"0102 000a 0001 0a000002 ff000000 0202 0005 0000 612e62");
	struct pn_dcp_answer answer;

	assert_true(pn_dcp_parse(frame, &answer));
	assert_string_equal(answer.station.type, "E1");
	assert_string_equal(answer.station.name, "a.b");
	assert_int_equal(answer.station.vendor, 0x01cd);
	assert_int_equal(answer.station.address.ip, 0x0a000002);
	while (frame.left--)
		assert_false(pn_dcp_parse(frame, &answer));

	assert_true(pn_dcp_parse(reader_of("fefd 0401 00000009 0000 0008 0504 0003 0202 06 00"),
				 &answer));
	assert_int_equal(answer.error, 6);
	assert_false(pn_dcp_parse(reader_of("fefd 0401 00000009 0000 0000"), &answer));
	assert_false(pn_dcp_parse(reader_of("fefe 0500 00000001 0064 0004 ffff 0000"), &answer));
}

static void rpc_in_either_order(void **state)
{
	for (int little = 0; little < 2; little++) {
		struct pn_rpc sent = { .type = PN_RPC_RESPONSE,
				       .little = little,
				       .sequence = 0x01020304,
				       .status = 0xdb814004,
				       .blocks = reader_of("abcd") };
		struct pn_writer datagram = {};
		struct pn_rpc got;

		pn_rpc_object(sent.activity, 1, 2, 3);
		pn_rpc_put(&datagram, &sent);
		assert_int_equal(datagram.bytes[40], little ? 0x00 : 0xde);
		assert_int_equal(datagram.bytes[80], little ? 0x04 : 0xdb);
		assert_true(pn_rpc_parse(pn_reader_of(&datagram), &got));
		assert_memory_equal(got.activity, sent.activity, PN_UUID_SIZE);
		assert_int_equal(got.sequence, sent.sequence);
		assert_int_equal(got.status, sent.status);
		assert_int_equal(pn_get16(&got.blocks), 0xabcd);

		datagram.bytes[2] = 0x04;
		assert_true(pn_rpc_parse(pn_reader_of(&datagram), &got) && got.fragment);
		while (datagram.size--)
			assert_false(pn_rpc_parse(pn_reader_of(&datagram), &got));
	}
}

static void module_differences(void **state)
{
#define READY "0112 001c 0100 0000 " RELATION " 0000 0002 0000 8104 "
#define SLOT  "001c 0100 0001 00000000 0001 0003 00000010 0002 0001 0001 00000020 "
	static const struct {
		const char *hex;
		enum pn_difference_kind kind;
	} rows[] = {
		{ READY SLOT "8040", PN_SAME }, /* a diagnosis */
		{ READY SLOT "8800", PN_SAME }, /* a substitute */
		{ READY SLOT "9000", PN_SUBMODULE_WRONG },
		{ READY SLOT "9800", PN_SUBMODULE_MISSING },
		{ READY SLOT "8180", PN_SUBMODULE_LOCKED },
		{ READY SLOT "0001", PN_SUBMODULE_WRONG },
		{ READY "0014 0100 0001 00000000 0001 0003 00000010 0001 0000", PN_MODULE_WRONG },
		{ READY "0016 0100 0001 00000000 0001 0003 00000000 0000 00000000",
		  PN_MODULE_MISSING },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct pn_difference difference;
		struct pn_relation relation;

		assert_true(pn_parse_control(reader_of(rows[i].hex), PN_APPLICATION_READY, false,
					     &relation, &difference));
		assert_int_equal(relation.session_key, 7);
		assert_int_equal(difference.kind, rows[i].kind);
		assert_int_equal(difference.slot, 3);
	}
}

static struct pn_writer alarm_frames;

static void keep_alarm_frame(struct pn_alarms *alarms, const struct pn_writer *frame, bool high)
{
	pn_put_bytes(&alarm_frames, frame->bytes, frame->size);
}

static struct pn_alarm last_alarm;
static uint32_t last_status;

static void assert_exchange(struct pn_alarms *alarms, const char *received,
			    enum pn_alarm_result result, const char *sent)
{
	alarm_frames.size = 0;
	assert_int_equal(pn_alarms_receive(alarms, reader_of(received), &last_alarm, &last_status),
			 result);
	assert_bytes(&alarm_frames, sent);
}

#define NOTIFICATION(numbers)                                                                   \
	"fe01 0005 0009 1111 " numbers " 0028 0002 0024 0100 0001 00000000 0000 0001 00000001 " \
	"00000001 a803 0001 0000000000000000 0080 000b"
#define ACK(numbers) "fe01 0009 0005 1301 " numbers " 0000"
#define ALARM_ACK(numbers) \
	"fe01 0009 0005 1111 " numbers " 0016 8002 0012 0100 0001 00000000 0000 0001 a803 00000000"

static void alarms_are_acknowledged(void **state)
{
	struct pn_alarms alarms = { .reference = 5, .send = keep_alarm_frame };

	assert_exchange(&alarms, NOTIFICATION("ffff fffe"), PN_ALARM_NEW,
			ACK("fffe ffff") ALARM_ACK("ffff ffff"));
	assert_int_equal(last_alarm.diagnosis.kind, PN_DIAGNOSIS_DRIVE);
	assert_int_equal(last_alarm.diagnosis.warn_word, 0x0080);
	assert_int_equal(last_alarm.diagnosis.error_code, 0x0b);
	assert_exchange(&alarms, NOTIFICATION("ffff fffe"), PN_ALARM_NOTHING, ACK("fffe ffff"));

	alarm_frames.size = 0;
	assert_true(pn_alarms_repeat(&alarms));
	assert_bytes(&alarm_frames, ALARM_ACK("ffff ffff"));
	assert_exchange(&alarms, "fe01 0005 0009 1301 ffff ffff 0000", PN_ALARM_NOTHING, "");
	assert_false(pn_alarms_repeat(&alarms));

	assert_exchange(&alarms, NOTIFICATION("0001 ffff"), PN_ALARM_NOTHING, "");
	assert_exchange(&alarms, NOTIFICATION("0000 ffff"), PN_ALARM_NEW,
			ACK("ffff 0000") ALARM_ACK("0000 0000"));
	assert_exchange(&alarms, "fe01 0006 0009 1401 0000 0000 0004 cf81fd05", PN_ALARM_NOTHING,
			"");
	assert_exchange(&alarms, "fe01 0005 0009 1401 0000 0000 0004 cf81fd05", PN_ALARM_ABORT, "");
	assert_int_equal(last_status, 0xcf81fd05);
}

static void alarms_are_taken_up_anywhere(void **state)
{
	struct pn_alarms alarms = { .reference = 5, .send = keep_alarm_frame };
	unsigned int repeats = 0;

	assert_exchange(&alarms, NOTIFICATION("7fff 7fff"), PN_ALARM_NEW,
			ACK("7fff 7fff") ALARM_ACK("0000 7fff"));
	while (pn_alarms_repeat(&alarms))
		repeats++;
	assert_int_equal(repeats, PN_ALARM_REPEATS_MAX);
	assert_exchange(&alarms, NOTIFICATION("0000 0000"), PN_ALARM_NEW,
			ACK("0000 0000") ALARM_ACK("0001 0000"));
}

static void diagnosis_record(void **state)
{
	struct pn_reader record = reader_of(
		"0010 0012 0100 0002 0001 8000 0800 8000 0003 0800 0006 "
		"0010 0014 0101 00000000 0000 0001 8000 0800 0001 0004 00c3 0010 0002");
	struct pn_diagnosis entry;

	assert_true(pn_diagnosis_next(&record, &entry));
	assert_int_equal(entry.kind, PN_DIAGNOSIS_CHANNEL);
	assert_int_equal(entry.slot << 16 | entry.error_code, 0x00020006);
	assert_true(pn_diagnosis_next(&record, &entry));
	assert_int_equal(entry.kind, PN_DIAGNOSIS_DRIVE);
	assert_int_equal(entry.warn_word << 16 | entry.error_code, 0x000400c3);
	assert_false(pn_diagnosis_next(&record, &entry));
	assert_true(record.failed);
}

/* Calls @check for each Connect request or response in a capture. Returns how many there are. */
static unsigned int for_each_connect(const char *name, uint8_t type,
				     void (*check)(struct pn_reader datagram, struct pn_rpc *rpc))
{
	const size_t udp_data = 14 + 20 + 8;
	const char *folder = getenv("LINMOT_CAPTURES");
	char path[PATH_MAX], error[PCAP_ERRBUF_SIZE];
	struct pcap_pkthdr *header;
	unsigned int count = 0;
	const uint8_t *frame;
	pcap_t *capture;

	if (!folder)
		skip();
	snprintf(path, sizeof(path), "%s/profinet/%s", folder, name);
	capture = pcap_open_offline(path, error);
	assert_non_null(capture);
	while (pcap_next_ex(capture, &header, &frame) == 1) {
		struct pn_reader datagram = { .at = frame, .left = header->caplen };
		struct pn_rpc rpc;

		pn_get_part(&datagram, udp_data);
		if (pn_rpc_parse(datagram, &rpc) && rpc.type == type &&
		    rpc.operation == PN_RPC_CONNECT) {
			check(datagram, &rpc);
			count++;
		}
	}
	pcap_close(capture);
	return count;
}

static void take_expected(struct pn_reader body, struct pn_plan *plan)
{
	struct pn_submodule module = {};

	pn_get_part(&body, 6);
	module.slot = pn_get16(&body);
	module.module_ident = pn_get32(&body);
	pn_get16(&body);
	for (unsigned int left = pn_get16(&body); left; left--) {
		struct pn_submodule *submodule = &plan->submodules[plan->submodule_count++];

		*submodule = module;
		submodule->subslot = pn_get16(&body);
		submodule->ident = pn_get32(&body);
		for (int parts = (pn_get16(&body) & 3) == 3 ? 2 : 1; parts; parts--) {
			struct pn_data *data = pn_get16(&body) == 1 ? &submodule->input :
								      &submodule->output;

			data->size = pn_get16(&body);
			pn_get16(&body);
		}
	}
}

/* What an engineer has chosen: the modules without their offsets, the names and the times. */
static void take_choices(struct pn_reader blocks, struct pn_connect *connect, char *station,
			 struct pn_plan *plan)
{
	struct pn_reader body;
	uint16_t type;

	while ((type = pn_get_block(&blocks, &body, NULL))) {
		if (type == 0x0101) {
			pn_get16(&body);
			pn_get_bytes(&body, connect->relation.uuid, PN_UUID_SIZE);
			connect->relation.session_key = pn_get16(&body);
			pn_get_bytes(&body, connect->mac, PN_MAC_SIZE);
			pn_get_part(&body, PN_UUID_SIZE);
			plan->advanced_startup = pn_get32(&body) >> 30;
			pn_get32(&body);
			pn_get_text(&body, pn_get16(&body), station, PN_STATION_MAX);
		} else if (type == 0x0102 && pn_get16(&body) == 1) {
			pn_get_part(&body, 10);
			connect->input_id = pn_get16(&body);
			connect->cycle_ms = pn_get32(&body) & UINT16_MAX;
			pn_get_part(&body, 8);
			connect->hold_cycles = pn_get16(&body);
		} else if (type == 0x0103) {
			pn_get_part(&body, 12);
			connect->alarm_reference = pn_get16(&body);
		} else if (type == 0x0104) {
			take_expected(body, plan);
		}
	}
}

/* Whether each controller has its own value at this offset of a block. */
static bool is_own(uint16_t type, size_t offset)
{
	static const uint16_t fields[][3] = {
		{ 0x0101, 42, 6 }, /* its instance, device ID and vendor ID */
		{ 0x0101, 52, 2 }, /* activity time-out */
		{ 0x0102, 24, 2 }, /* phase */
		{ 0x0103, 14, 4 }, /* alarm time-out and retries */
		{ 0x0103, 20, 2 }, /* longest alarm */
	};

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		if (type == fields[i][0] && offset - fields[i][1] < fields[i][2])
			return true;
	return false;
}

static void compare_connect(struct pn_reader datagram, struct pn_rpc *theirs)
{
	struct pn_writer blocks = {}, again = {};
	char station[PN_STATION_MAX];
	struct pn_connect connect = { .station = station };
	struct pn_reader ours, our_body, their_body;
	struct pn_plan plan = {};
	uint16_t type;

	pn_rpc_put(&again, theirs);
	assert_int_equal(again.size, datagram.left);
	assert_memory_equal(again.bytes, datagram.at, datagram.left);
	assert_memory_equal(theirs->interface, pn_rpc_device_interface, PN_UUID_SIZE);

	take_choices(theirs->blocks, &connect, station, &plan);
	pn_plan_lay_out(&plan);
	pn_put_connect(&blocks, &connect, &plan);
	ours = pn_reader_of(&blocks);
	while ((type = pn_get_block(&ours, &our_body, NULL))) {
		assert_int_equal(type, pn_get_block(&theirs->blocks, &their_body, NULL));
		assert_int_equal(our_body.left, their_body.left);
		for (size_t i = 0; i < our_body.left; i++)
			if (our_body.at[i] != their_body.at[i] && !is_own(type, i + 6))
				fail_msg("block %04X differs at %zu", type, i + 6);
	}
	/* They may go on with the blocks of fast start-up. */
	while ((type = pn_get_block(&theirs->blocks, &their_body, NULL)))
		assert_true(type == 0x010b || type == 0x0601);
}

static void connect_is_as_a_siemens_controllers(void **state)
{
	assert_int_equal(for_each_connect("siemens-plc-connect-requests.pcap", PN_RPC_REQUEST,
					  compare_connect),
			 4);
}

/* The values are those that tshark shows. The request was big-endian. */
static void check_response(struct pn_reader datagram, struct pn_rpc *rpc)
{
	struct pn_connected connected;

	assert_true(rpc->little && !rpc->fragment);
	assert_int_equal(rpc->status, 0);
	assert_memory_equal(rpc->activity, reader_of("9c178a22e36848bc9731f12fd7222833").at, 16);
	assert_true(pn_parse_connected(rpc->blocks, &connected));
	assert_memory_equal(connected.relation.uuid,
			    reader_of("654519352df3b6428f874371217c2b51").at, 16);
	assert_int_equal(connected.relation.session_key, 1);
	assert_memory_equal(connected.mac, reader_of("883f990006ef").at, PN_MAC_SIZE);
	assert_int_equal(connected.input_id, 0xbbf0);
	assert_int_equal(connected.output_id, 0x8000);
	assert_int_equal(connected.difference.kind, PN_SAME);
	while (rpc->blocks.left--)
		assert_false(pn_parse_connected(rpc->blocks, &connected));
}

static void real_devices_response_is_read(void **state)
{
	assert_int_equal(for_each_connect("siemens-simocode-connect-cyclic.pcapng", PN_RPC_RESPONSE,
					  check_response),
			 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(dcp_requests),
		cmocka_unit_test(dcp_answers),
		cmocka_unit_test(rpc_in_either_order),
		cmocka_unit_test(module_differences),
		cmocka_unit_test(alarms_are_acknowledged),
		cmocka_unit_test(alarms_are_taken_up_anywhere),
		cmocka_unit_test(diagnosis_record),
		cmocka_unit_test(connect_is_as_a_siemens_controllers),
		cmocka_unit_test(real_devices_response_is_read),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
