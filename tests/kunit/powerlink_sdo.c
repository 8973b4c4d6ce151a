// SPDX-License-Identifier: GPL-2.0
/* The SDO client, frame by frame. Bytes are given from offset 18 of the frame on. */
#include <kunit/test.h>

#include "powerlink/sdo.h"

#define SEQUENCE_OFFSET 18
#define CYCLE_NS	1000000
#define PENDING		1

struct bytes {
	const u8 *data;
	size_t size;
};

#define BYTES(...) \
	((struct bytes){ (const u8[]){ __VA_ARGS__ }, sizeof((const u8[]){ __VA_ARGS__ }) })
/* Begins an array: sequence layer, then transaction, flags, command and the size of what follows. */
#define HEAD(receive, send, id, flags, command, size) \
	[0] = (receive), (send), 0, 0, 0, id, flags, command, (size)&0xff, (size) >> 8, 0, 0
#define BARE(receive, send) HEAD(receive, send, 0, 0, 0, 0)

struct client {
	struct linmot_epl_sdo sdo;
	struct linmot_transfer transfer;
	struct linmot_epl_sdo_result result;
	struct linmot_epl_sdo_frame frame;
	u8 data[600];
	u8 reply[8];
	u64 now_ns;
};

static int sdo_init(struct kunit *test)
{
	test->priv = kunit_kzalloc(test, sizeof(struct client), GFP_KERNEL);
	return test->priv ? 0 : -ENOMEM;
}

/* The client has a frame that starts with @bytes. Returns the size of its segment. */
static size_t sends(struct kunit *test, struct bytes bytes)
{
	struct client *client = test->priv;
	size_t built;

	KUNIT_ASSERT_TRUE(test, client->sdo.due);
	memset(&client->frame, 0, sizeof(client->frame));
	built = linmot_epl_sdo_build(&client->sdo, &client->frame, client->now_ns);
	KUNIT_EXPECT_GE(test, built, SEQUENCE_OFFSET + bytes.size);
	KUNIT_EXPECT_MEMEQ(test, (u8 *)&client->frame + SEQUENCE_OFFSET, bytes.data, bytes.size);
	return built - sizeof(client->frame.head);
}

/* Returns PENDING, or the error with which the frame ended the transfer. */
static int hears(struct kunit *test, struct bytes bytes)
{
	struct client *client = test->priv;
	u8 *frame = kunit_kzalloc(test, SEQUENCE_OFFSET + bytes.size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, frame);
	memcpy(frame + SEQUENCE_OFFSET, bytes.data, bytes.size);
	if (!linmot_epl_sdo_receive(&client->sdo, frame, SEQUENCE_OFFSET + bytes.size,
				    client->now_ns, &client->result))
		return PENDING;
	return client->result.error;
}

static bool waits(struct kunit *test, unsigned int ms)
{
	struct client *client = test->priv;

	client->now_ns += ms * NSEC_PER_MSEC;
	linmot_epl_sdo_tick(&client->sdo, client->now_ns, CYCLE_NS);
	return !client->sdo.due;
}

/* A read of 33A6h/1, or with @size a write of that many bytes, which count up. */
static struct client *begin(struct kunit *test, u16 size)
{
	struct client *client = test->priv;

	for (unsigned int i = 0; i < size; i++)
		client->data[i] = i;
	client->transfer = (struct linmot_transfer){
		.request.kind = size ? LINMOT_REQUEST_SDO_WRITE : LINMOT_REQUEST_SDO_READ,
		.request.index = 0x33a6,
		.request.subindex = 1,
		.request.reply_size = sizeof(client->reply),
		.data = client->data,
		.size = size,
		.reply = client->reply,
	};
	linmot_epl_sdo_begin(&client->sdo, &client->transfer);
	return client;
}

static struct client *open_client(struct kunit *test, u16 size)
{
	struct client *client = begin(test, size);

	sends(test, BYTES(BARE(0x00, 0x01)));
	hears(test, BYTES(0x01, 0x01, 0, 0));
	sends(test, BYTES(BARE(0x01, 0x02)));
	hears(test, BYTES(0x02, 0x02, 0, 0));
	return client;
}

static struct client *ask(struct kunit *test)
{
	struct client *client = open_client(test, 0);

	sends(test, BYTES(HEAD(0x02, 0x06, 1, 0, 2, 4), 0xa6, 0x33, 1, 0));
	return client;
}

static void reads_writes_and_closes(struct kunit *test)
{
	struct client *client = ask(test);

	KUNIT_EXPECT_EQ(test, hears(test, BYTES(HEAD(6, 6, 1, 0x80, 2, 2), 0xb8, 0x0b, 9, 9)), 0);
	KUNIT_EXPECT_EQ(test, client->transfer.reply_size, 2);
	KUNIT_EXPECT_MEMEQ(test, client->reply, "\xb8\x0b", 2);

	/* The next request carries the acknowledgement. */
	KUNIT_EXPECT_TRUE(test, waits(test, 1));
	begin(test, 2);
	sends(test, BYTES(HEAD(0x06, 0x0a, 2, 0, 1, 6), 0xa6, 0x33, 1, 0, 0, 1));
	KUNIT_EXPECT_EQ(test, hears(test, BYTES(HEAD(0x0a, 0x0a, 2, 0x80, 1, 0))), 0);

	KUNIT_EXPECT_FALSE(test, waits(test, 20));
	sends(test, BYTES(BARE(0x0a, 0x0a)));
	KUNIT_EXPECT_TRUE(test, waits(test, 900));
	KUNIT_EXPECT_FALSE(test, waits(test, 100));
	sends(test, BYTES(BARE(0x08, 0x08)));
	KUNIT_EXPECT_TRUE(test, waits(test, 10000));
}

static void counts_modulo_64(struct kunit *test)
{
	open_client(test, 0);
	for (unsigned int i = 1; i < 300; i++) {
		u8 before = (i - 1) << 2 | 2, number = i << 2 | 2;

		sends(test, BYTES(before, number));
		KUNIT_ASSERT_EQ(test, hears(test, BYTES(HEAD(number, number, (u8)i, 0x80, 2, 0))),
				0);
		begin(test, 0);
	}
}

static void reports_an_abort(struct kunit *test)
{
	struct client *client = ask(test);

	KUNIT_EXPECT_EQ(test, hears(test, BYTES(HEAD(6, 6, 1, 0xc0, 2, 4), 0, 0, 2, 6)),
			-EREMOTEIO);
	KUNIT_EXPECT_EQ(test, client->result.abort_code, 0x06020000);
	KUNIT_EXPECT_EQ(test, client->sdo.state, LINMOT_EPL_SDO_OPEN);
}

static void repeats_a_lost_request_under_its_number(struct kunit *test)
{
	ask(test);
	KUNIT_EXPECT_TRUE(test, waits(test, 13));
	KUNIT_EXPECT_FALSE(test, waits(test, 1));
	sends(test, BYTES(HEAD(0x02, 0x07, 1, 0, 2, 4), 0xa6, 0x33, 1, 0));
	KUNIT_EXPECT_TRUE(test, waits(test, 27));

	/* Asked for, it comes at once. */
	hears(test, BYTES(BARE(0x03, 0x02)));
	sends(test, BYTES(HEAD(0x02, 0x07, 1, 0, 2, 4)));
}

static void asks_again_for_a_lost_response(struct kunit *test)
{
	ask(test);
	KUNIT_EXPECT_EQ(test, hears(test, BYTES(BARE(0x06, 0x06))), PENDING);
	KUNIT_EXPECT_EQ(test, sends(test, BYTES(BARE(0x03, 0x06))), 0);
	KUNIT_EXPECT_EQ(test, hears(test, BYTES(HEAD(6, 6, 1, 0x80, 2, 1), 7)), 0);
}

static void never_repeats_a_confirmed_request(struct kunit *test)
{
	ask(test);
	KUNIT_EXPECT_EQ(test, hears(test, BYTES(BARE(0x06, 0x02))), PENDING);
	for (unsigned int i = 0; i < 10; i++) {
		KUNIT_EXPECT_FALSE(test, waits(test, 1000));
		KUNIT_EXPECT_EQ(test, sends(test, BYTES(BARE(0x03, 0x06))), 0);
	}
}

static void takes_a_doubled_response_once(struct kunit *test)
{
	ask(test);
	hears(test, BYTES(HEAD(6, 6, 1, 0x80, 2, 1), 7));
	begin(test, 0);
	sends(test, BYTES(0x06, 0x0a));
	KUNIT_EXPECT_EQ(test, hears(test, BYTES(HEAD(6, 6, 1, 0x80, 2, 1), 7)), PENDING);
	KUNIT_EXPECT_EQ(test, hears(test, BYTES(HEAD(0x0a, 0x0a, 2, 0x80, 2, 1), 8)), 0);
}

static void writes_in_segments(struct kunit *test)
{
	struct client *client = open_client(test, 600);

	sends(test,
	      BYTES(HEAD(0x02, 0x07, 1, 0x10, 1, 256), 0x60, 2, 0, 0, 0xa6, 0x33, 1, 0, 0, 1));
	KUNIT_EXPECT_TRUE(test, waits(test, 1));
	hears(test, BYTES(BARE(0x06, 0x02)));
	sends(test, BYTES(HEAD(0x02, 0x0b, 1, 0x20, 1, 256), 248, 249));
	hears(test, BYTES(BARE(0x0a, 0x02)));
	sends(test, BYTES(HEAD(0x02, 0x0e, 1, 0x30, 1, 96)));
	KUNIT_EXPECT_MEMEQ(test, client->frame.data, client->data + 504, 96);
	KUNIT_EXPECT_EQ(test, hears(test, BYTES(HEAD(0x0e, 0x06, 1, 0x80, 1, 0))), 0);
}

static void reads_segments_in_order(struct kunit *test)
{
	struct client *client = ask(test);

	hears(test, BYTES(HEAD(6, 0x06, 1, 0x90, 2, 6), 9, 0, 0, 0, 'a', 'b'));
	sends(test, BYTES(BARE(0x06, 0x06)));
	KUNIT_EXPECT_EQ(test, hears(test, BYTES(HEAD(6, 0x0e, 1, 0xb0, 2, 1), 'e')), PENDING);
	sends(test, BYTES(BARE(0x07, 0x06)));
	hears(test, BYTES(HEAD(6, 0x0a, 1, 0xa0, 2, 2), 'c', 'd'));
	KUNIT_EXPECT_EQ(test, hears(test, BYTES(HEAD(6, 0x0e, 1, 0xb0, 2, 1), 'e')), 0);
	KUNIT_EXPECT_EQ(test, client->transfer.reply_size, 5);
	KUNIT_EXPECT_MEMEQ(test, client->reply, "abcde", 5);
}

static void notices_missing_data(struct kunit *test)
{
	ask(test);
	hears(test, BYTES(HEAD(6, 0x06, 1, 0x90, 2, 5), 12, 0, 0, 0, 'a'));
	KUNIT_EXPECT_EQ(test, hears(test, BYTES(HEAD(6, 0x0a, 1, 0xb0, 2, 1), 'b')), -EPROTO);
}

static void refuses_bad_responses(struct kunit *test)
{
	static const struct {
		u8 bytes[24];
		int error;
	} responses[] = {
		{ { HEAD(6, 6, 2, 0x80, 2, 4) }, -EPROTO }, /* another transaction */
		{ { HEAD(6, 6, 1, 0x00, 2, 4) }, -EPROTO }, /* a request */
		{ { HEAD(6, 6, 1, 0x80, 2, 13) }, -EPROTO }, /* longer than its frame */
		{ { HEAD(6, 6, 1, 0xa0, 2, 4) }, -EPROTO }, /* a segment with no first one */
		{ { HEAD(6, 6, 1, 0xc0, 2, 2) }, -EPROTO }, /* an abort with half a code */
		{ { HEAD(6, 6, 1, 0x80, 2, 9) }, -EMSGSIZE }, { { BARE(0, 0) }, -EPROTO },
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(responses); i++) {
		const struct bytes response = { responses[i].bytes, sizeof(responses[i].bytes) };
		struct client *client = test->priv;

		client->sdo.transaction = 0;
		ask(test);
		KUNIT_EXPECT_EQ_MSG(test, hears(test, response), responses[i].error, "response %u",
				    i);
		KUNIT_EXPECT_NE(test, client->sdo.state, LINMOT_EPL_SDO_OPEN);
	}
}

static void leaves_an_aborted_transfer_alone(struct kunit *test)
{
	struct client *client = ask(test);

	linmot_epl_sdo_close(&client->sdo);
	KUNIT_EXPECT_EQ(test, hears(test, BYTES(HEAD(6, 6, 1, 0x80, 2, 1), 7)), PENDING);
	KUNIT_EXPECT_EQ(test, client->reply[0], 0);
	sends(test, BYTES(BARE(0x00, 0x04)));
}

static struct kunit_case sdo_cases[] = { KUNIT_CASE(reads_writes_and_closes),
					 KUNIT_CASE(counts_modulo_64),
					 KUNIT_CASE(reports_an_abort),
					 KUNIT_CASE(repeats_a_lost_request_under_its_number),
					 KUNIT_CASE(asks_again_for_a_lost_response),
					 KUNIT_CASE(never_repeats_a_confirmed_request),
					 KUNIT_CASE(takes_a_doubled_response_once),
					 KUNIT_CASE(writes_in_segments),
					 KUNIT_CASE(reads_segments_in_order),
					 KUNIT_CASE(notices_missing_data),
					 KUNIT_CASE(refuses_bad_responses),
					 KUNIT_CASE(leaves_an_aborted_transfer_alone),
					 {} };

static struct kunit_suite sdo_suite = {
	.name = "linmot_powerlink_sdo",
	.init = sdo_init,
	.test_cases = sdo_cases,
};

kunit_test_suite(sdo_suite);
