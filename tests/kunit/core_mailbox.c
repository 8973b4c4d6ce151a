// SPDX-License-Identifier: GPL-2.0
/* Batches, and the configuration module's handshake. */

#include "compat.h"
#include "core_rig.h"

#define TIMEOUT_MS 5

static struct linmot_batch *batch_new(struct kunit *test, enum linmot_request_kind kind,
				      unsigned int count)
{
	struct linmot_batch *batch;
	unsigned int i;

	batch = kunit_kzalloc(test, struct_size(batch, transfers, count), GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, batch);
	batch->count = count;
	for (i = 0; i < count; i++) {
		struct linmot_transfer *transfer = &batch->transfers[i];

		transfer->request.kind = kind;
		transfer->request.reply_size = 8;
		transfer->request.timeout_ms = TIMEOUT_MS;
		transfer->data = "\xb8\x0b\x00\x00";
		transfer->reply = kunit_kzalloc(test, 8, GFP_KERNEL);
		KUNIT_ASSERT_NOT_NULL(test, transfer->reply);
	}
	return batch;
}

static int submit(struct rig *rig, struct linmot_batch *batch)
{
	int ret = linmot_mailbox_reserve(rig->a->drive, NULL);

	if (ret)
		return ret;
	batch->session = batch->session ?: rig->a->drive->session;
	spin_lock_bh(&rig->bus->lock);
	linmot_mailbox_submit(rig->a->drive, batch);
	spin_unlock_bh(&rig->bus->lock);
	return 0;
}

/* As the protocol: takes the next request, and answers it with one byte. */
static struct linmot_transfer *answer(struct rig *rig, u8 byte, int error)
{
	struct linmot_transfer *transfer;

	spin_lock_bh(&rig->bus->lock);
	transfer = linmot_transfer_next(rig->a->drive);
	if (transfer) {
		transfer->reply[0] = byte;
		transfer->reply_size = 1;
		linmot_transfer_done(rig->a->drive, error, error ? 0x06020000 : 0);
	}
	spin_unlock_bh(&rig->bus->lock);
	return transfer;
}

/* The same, without an answer. */
static struct linmot_transfer *take(struct rig *rig)
{
	struct linmot_transfer *transfer;

	spin_lock_bh(&rig->bus->lock);
	transfer = linmot_transfer_next(rig->a->drive);
	spin_unlock_bh(&rig->bus->lock);
	return transfer;
}

static struct linmot_batch *last_finished(struct rig *rig)
{
	struct llist_node *node = llist_del_first(&rig->bus->events.batches);

	return node ? llist_entry(node, struct linmot_batch, finished) : NULL;
}

static void batches_run_in_order(struct kunit *test)
{
	struct linmot_batch *first = batch_new(test, LINMOT_REQUEST_SDO_READ, 2);
	struct linmot_batch *second = batch_new(test, LINMOT_REQUEST_SDO_READ, 1);
	struct rig *rig = test->priv;

	KUNIT_ASSERT_EQ(test, submit(rig, first), 0);
	KUNIT_ASSERT_EQ(test, submit(rig, second), 0);
	KUNIT_EXPECT_PTR_EQ(test, answer(rig, 1, 0), &first->transfers[0]);
	KUNIT_EXPECT_NULL(test, last_finished(rig));
	KUNIT_EXPECT_PTR_EQ(test, answer(rig, 2, 0), &first->transfers[1]);
	KUNIT_EXPECT_PTR_EQ(test, last_finished(rig), first);
	KUNIT_EXPECT_PTR_EQ(test, answer(rig, 3, 0), &second->transfers[0]);
	KUNIT_EXPECT_NULL(test, answer(rig, 4, 0));
}

static void refusal_ends_the_batch(struct kunit *test)
{
	struct linmot_batch *batch = batch_new(test, LINMOT_REQUEST_SDO_READ, 3);
	struct rig *rig = test->priv;

	submit(rig, batch);
	answer(rig, 0, -EREMOTEIO);
	KUNIT_EXPECT_PTR_EQ(test, last_finished(rig), batch);
	KUNIT_EXPECT_EQ(test, batch->done, 1);
	KUNIT_EXPECT_EQ(test, batch->transfers[0].result.error, EREMOTEIO);
	KUNIT_EXPECT_EQ(test, batch->transfers[0].result.code, 0x06020000);
}

static void failed_check_ends_the_batch_with_its_reply(struct kunit *test)
{
	struct linmot_batch *batch = batch_new(test, LINMOT_REQUEST_SDO_READ, 3);
	struct rig *rig = test->priv;

	batch->transfers[0].request.check_mask = 0xfb;
	batch->transfers[1].request.check_mask = 0xfb;
	submit(rig, batch);
	answer(rig, 0x04, 0);
	answer(rig, 0xd4, 0);
	KUNIT_EXPECT_EQ(test, batch->done, 2);
	KUNIT_EXPECT_EQ(test, batch->transfers[0].result.error, 0);
	KUNIT_EXPECT_EQ(test, batch->transfers[1].result.error, EBADMSG);
	KUNIT_EXPECT_EQ(test, batch->transfers[1].reply_size, 1);
	KUNIT_EXPECT_NULL(test, answer(rig, 0, 0));
}

static void request_times_out(struct kunit *test)
{
	struct linmot_batch *batch = batch_new(test, LINMOT_REQUEST_SDO_READ, 2);
	struct rig *rig = test->priv;

	submit(rig, batch);
	KUNIT_EXPECT_NOT_NULL(test, take(rig));
	KUNIT_EXPECT_NULL(test, take(rig));
	rig_run(rig, TIMEOUT_MS);
	KUNIT_EXPECT_EQ(test, batch->done, 0);
	rig_run(rig, 1);
	KUNIT_EXPECT_EQ(test, batch->transfers[0].result.error, ETIMEDOUT);
	KUNIT_EXPECT_EQ(test, rig->a->aborts, 1);
}

static void loss_ends_every_batch(struct kunit *test)
{
	struct linmot_batch *batches[LINMOT_BATCHES_MAX];
	struct rig *rig = test->priv;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(batches); i++) {
		batches[i] = batch_new(test, LINMOT_REQUEST_SDO_READ, 2);
		KUNIT_EXPECT_EQ(test, submit(rig, batches[i]), 0);
	}
	KUNIT_EXPECT_EQ(test, submit(rig, batch_new(test, LINMOT_REQUEST_SDO_READ, 1)), -EBUSY);
	take(rig);
	rig_lose(rig->a);
	for (i = 0; i < ARRAY_SIZE(batches); i++)
		KUNIT_EXPECT_EQ(test, batches[i]->transfers[0].result.error, ENOLINK);
	KUNIT_EXPECT_EQ(test, submit(rig, batch_new(test, LINMOT_REQUEST_SDO_READ, 1)), -ENOLINK);
}

static void batch_of_an_earlier_session_is_not_run(struct kunit *test)
{
	struct linmot_batch *batch = batch_new(test, LINMOT_REQUEST_SDO_READ, 1);
	struct rig *rig = test->priv;

	batch->session = rig->a->drive->session;
	rig_lose(rig->a);
	rig_bring_online(test, rig->a);
	submit(rig, batch);
	KUNIT_EXPECT_PTR_EQ(test, last_finished(rig), batch);
	KUNIT_EXPECT_EQ(test, batch->transfers[0].result.error, ENOLINK);
}

static void cancel_lets_the_running_request_end(struct kunit *test)
{
	struct linmot_batch *batch = batch_new(test, LINMOT_REQUEST_SDO_READ, 3);
	struct rig *rig = test->priv;

	submit(rig, batch);
	spin_lock_bh(&rig->bus->lock);
	linmot_transfer_next(rig->a->drive);
	linmot_mailbox_cancel(rig->a->drive, NULL);
	linmot_transfer_done(rig->a->drive, 0, 0);
	spin_unlock_bh(&rig->bus->lock);
	KUNIT_EXPECT_EQ(test, batch->done, 2);
	KUNIT_EXPECT_EQ(test, batch->transfers[0].result.error, 0);
	KUNIT_EXPECT_EQ(test, batch->transfers[1].result.error, ECANCELED);
}

static void missing_channel_is_named(struct kunit *test)
{
	struct linmot_batch *batch = batch_new(test, LINMOT_REQUEST_EXPLICIT, 1);

	submit(test->priv, batch);
	KUNIT_EXPECT_EQ(test, batch->transfers[0].result.error, EOPNOTSUPP);
}

/* PROFINET manual 11.4: 3000 to the RAM value of UPID 13A6h. */
static void config_module_writes_a_parameter(struct kunit *test)
{
	struct linmot_batch *batch = batch_new(test, LINMOT_REQUEST_CONFIG, 1);
	struct rig *rig = test->priv;
	struct rig_node *node = rig->a;

	batch->transfers[0].request.service = 0x13;
	batch->transfers[0].request.index = 0x13a6;
	submit(rig, batch);
	KUNIT_EXPECT_NULL(test, answer(rig, 0, 0));
	rig_run(rig, 1);
	KUNIT_EXPECT_EQ(test, le16_to_cpu(node->received.config_control), 0x1301);
	KUNIT_EXPECT_EQ(test, le16_to_cpu(node->received.config_index), 0x13a6);
	KUNIT_EXPECT_EQ(test, le32_to_cpu(node->received.config_value), 3000);

	node->answer.config_control = cpu_to_le16(0x0201);
	rig_run(rig, 2);
	KUNIT_EXPECT_EQ(test, batch->done, 0);

	node->answer = node->received;
	node->answer.config_control = cpu_to_le16(0x0001);
	rig_run(rig, 2);
	KUNIT_EXPECT_EQ(test, batch->done, 1);
	KUNIT_EXPECT_MEMEQ(test, batch->transfers[0].reply, "\x01\x00\xa6\x13\xb8\x0b\x00\x00", 8);
}

static void config_module_takes_no_old_answer(struct kunit *test)
{
	struct linmot_batch *first = batch_new(test, LINMOT_REQUEST_CONFIG, 1);
	struct linmot_batch *second = batch_new(test, LINMOT_REQUEST_CONFIG, 1);
	struct rig *rig = test->priv;

	/* What another master left behind. */
	rig->a->answer.config_control = cpu_to_le16(0x0001);
	rig_run(rig, 1);
	submit(rig, first);
	rig_run(rig, TIMEOUT_MS + 1);
	KUNIT_EXPECT_EQ(test, le16_to_cpu(rig->a->received.config_control), 2);
	KUNIT_EXPECT_EQ(test, first->transfers[0].result.error, ETIMEDOUT);

	submit(rig, second);
	rig->a->answer.config_control = cpu_to_le16(0x0002);
	rig_run(rig, 3);
	KUNIT_EXPECT_EQ(test, le16_to_cpu(rig->a->received.config_control), 3);
	KUNIT_EXPECT_EQ(test, second->done, 0);
}

static void config_module_counts_past_the_wrap(struct kunit *test)
{
	struct linmot_batch *batch = batch_new(test, LINMOT_REQUEST_CONFIG, 40);
	struct rig *rig = test->priv;
	unsigned int i;

	submit(rig, batch);
	rig_run(rig, 1);
	for (i = 0; i < batch->count; i++) {
		KUNIT_EXPECT_EQ(test, le16_to_cpu(rig->a->received.config_control), i % 15 + 1);
		rig->a->answer.config_control = rig->a->received.config_control;
		rig->a->answer.config_value = cpu_to_le32(i);
		rig_run(rig, 2);
		KUNIT_EXPECT_EQ(test, get_unaligned_le32(batch->transfers[i].reply + 4), i);
	}
	KUNIT_EXPECT_PTR_EQ(test, last_finished(rig), batch);
}

static struct kunit_case mailbox_cases[] = { KUNIT_CASE(batches_run_in_order),
					     KUNIT_CASE(refusal_ends_the_batch),
					     KUNIT_CASE(failed_check_ends_the_batch_with_its_reply),
					     KUNIT_CASE(request_times_out),
					     KUNIT_CASE(loss_ends_every_batch),
					     KUNIT_CASE(batch_of_an_earlier_session_is_not_run),
					     KUNIT_CASE(cancel_lets_the_running_request_end),
					     KUNIT_CASE(missing_channel_is_named),
					     KUNIT_CASE(config_module_writes_a_parameter),
					     KUNIT_CASE(config_module_takes_no_old_answer),
					     KUNIT_CASE(config_module_counts_past_the_wrap),
					     {} };

static struct kunit_suite mailbox_suite = {
	.name = "linmot_core_mailbox",
	.init = rig_init,
	.exit = rig_exit,
	.test_cases = mailbox_cases,
};
kunit_test_suite(mailbox_suite);
