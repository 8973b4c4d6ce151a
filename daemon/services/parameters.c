// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <inttypes.h>

#include "base/failure.h"
#include "dialects/dialect.h"
#include "dialects/known.h"
#include "services/limits.h"
#include "services/parameters.h"
#include "services/writable.h"

static int read_items(struct drive *drive, struct parameter *items, size_t count,
		      enum parameter_source source, bool tolerant)
{
	__autofree struct op *ops = calloc(count + 1, sizeof(*ops));
	int err;

	if (!ops)
		return -ENOMEM;
	for (size_t i = 0; i < count; i++)
		ops[i] = (struct op){ (enum op_code)source, items[i].upid, .tolerant = tolerant };

	err = ops_run(drive, ops, count, "reading parameters", NULL);
	for (size_t i = 0; i < count && !err; i++) {
		items[i].value = ops[i].status ? 0 : ops[i].value;
		items[i].status = ops[i].status;
	}
	return err;
}

int parameters_read(struct drive *drive, struct parameter *items, size_t count,
		    enum parameter_source source)
{
	return read_items(drive, items, count, source, false);
}

int parameters_try(struct drive *drive, struct parameter *items, size_t count,
		   enum parameter_source source)
{
	return read_items(drive, items, count, source, true);
}

int parameter_read(struct drive *drive, uint16_t upid, enum parameter_source source,
		   uint32_t *value)
{
	return op_run(drive, (enum op_code)source, upid, 0, value);
}

int parameters_check_limits(struct drive *drive, const struct parameter *items, size_t count)
{
	__autofree struct op *ops = calloc(2 * count + 1, sizeof(*ops));
	int err;

	if (!ops)
		return -ENOMEM;
	if (!drive_can(drive, OP_READ_MINIMUM))
		return 0;
	for (size_t i = 0; i < 2 * count; i++)
		ops[i] = (struct op){ i % 2 ? OP_READ_MAXIMUM : OP_READ_MINIMUM, items[i / 2].upid,
				      .tolerant = true };
	err = ops_run(drive, ops, 2 * count, "checking limits", NULL);

	for (size_t i = 0; i < count && !err; i++) {
		const struct op *min = &ops[2 * i], *max = min + 1;
		uint16_t upid = items[i].upid;

		if (min->status || max->status || min->value == max->value ||
		    known_string_around(drive, upid))
			continue;
		/* Counted up from the minimum, signed and unsigned values compare alike. */
		if (items[i].value - min->value > max->value - min->value)
			err = fail(-ERANGE,
				   "%" PRId64
				   " is outside the limits of UPID %04Xh, which are %" PRId64
				   " to %" PRId64,
				   known_value(drive, upid, items[i].value), upid,
				   known_value(drive, upid, min->value),
				   known_value(drive, upid, max->value));
	}
	return err;
}

bool parameter_reads_back(uint32_t read, uint32_t written)
{
	return written == read || (read <= UINT16_MAX && (int16_t)read == (int32_t)written) ||
	       (read <= UINT8_MAX && (int8_t)read == (int32_t)written);
}

/* The writes of one call, and for each the read of what it replaces. */
struct write_plan {
	struct op *writes;
	struct op *before;
	size_t count;
};

static int plan_writes(struct drive *drive, struct write_plan *plan, const struct parameter *items,
		       size_t count, enum parameter_store store)
{
	size_t kept = 0;
	int err;

	/* RAM comes first, since only there is a parameter refused for not being live. */
	for (size_t i = 0; i < count; i++) {
		for (unsigned int place = STORE_RAM; place <= STORE_ROM; place++) {
			bool rom = place == STORE_ROM;

			if (!(store & place))
				continue;
			plan->before[plan->count] = (struct op){ rom ? OP_READ_ROM : OP_READ_RAM,
								 items[i].upid, .tolerant = true };
			plan->writes[plan->count++] =
				(struct op){ rom ? OP_WRITE_ROM : OP_WRITE_RAM, items[i].upid,
					     .value = items[i].value };
		}
	}
	/* One write to RAM is whole by itself, so its old value is neither read nor put back. */
	if (store == STORE_RAM && count == 1) {
		plan->before[0].status = STATUS_REFUSED;
		return 0;
	}

	err = ops_run(drive, plan->before, plan->count, NULL, NULL);
	for (size_t i = 0; i < plan->count && !err; i++) {
		struct op write = plan->writes[i], before = plan->before[i];

		if (write.code == OP_WRITE_ROM && !before.status && before.value == write.value)
			continue;
		plan->writes[kept] = write;
		plan->before[kept++] = before;
	}
	plan->count = kept;
	return err;
}

static void undo_writes(struct drive *drive, struct write_plan *plan, size_t done)
{
	struct failure cause = *failure_current();
	int err = 0;

	task_shield_begin();
	while (done-- && !err)
		if (!plan->before[done].status)
			err = op_run(drive, plan->writes[done].code, plan->writes[done].index,
				     plan->before[done].value, NULL);
	task_shield_end();

	*failure_current() = cause;
	if (err)
		fail_context(cause.error, "some values are written and others not");
}

static int verify_rom(struct drive *drive, const struct write_plan *plan)
{
	__autofree struct op *reads = calloc(plan->count + 1, sizeof(*reads));
	size_t count = 0;
	int err;

	if (!reads)
		return -ENOMEM;
	for (size_t i = 0; i < plan->count; i++)
		if (plan->writes[i].code == OP_WRITE_ROM)
			reads[count++] = (struct op){ OP_READ_ROM, plan->writes[i].index };
	err = ops_run(drive, reads, count, "reading parameters back", NULL);

	for (size_t i = 0, n = 0; i < plan->count && !err; i++) {
		const struct op *write = &plan->writes[i];

		if (write->code != OP_WRITE_ROM)
			continue;
		if (!parameter_reads_back(reads[n].value, write->value))
			err = fail(
				-EREMOTEIO,
				"UPID %04Xh reads back as %08Xh after %08Xh was written; the value may not fit it",
				write->index, reads[n].value, write->value);
		n++;
	}
	return err;
}

static int run_writes(struct drive *drive, struct write_plan *plan)
{
	size_t done;
	int err;

	/* One telegram writes both, where the bus has it. */
	if (plan->count == 2 && plan->writes[0].index == plan->writes[1].index &&
	    drive_can(drive, OP_WRITE_BOTH)) {
		err = op_run(drive, OP_WRITE_BOTH, plan->writes[0].index, plan->writes[0].value,
			     NULL);
		done = err ? 0 : 2;
	} else {
		err = ops_run(drive, plan->writes, plan->count, "writing parameters", &done);
		/* A write whose reply was lost may have happened. */
		done += err == -ETIMEDOUT && plan->count > 1;
	}
	err = err ?: verify_rom(drive, plan);
	if (err && done)
		undo_writes(drive, plan, done);
	return err;
}

static bool changes_limits(const struct drive *drive, const struct write_plan *plan)
{
	for (size_t i = 0; i < plan->count; i++)
		if (plan->writes[i].code == OP_WRITE_RAM &&
		    limits_depend_on(drive, plan->writes[i].index))
			return true;
	return false;
}

static int check_distinct(const struct parameter *items, size_t count)
{
	uint8_t seen[(UINT16_MAX + 1) / 8] = {};

	for (size_t i = 0; i < count; i++) {
		uint16_t upid = items[i].upid;

		if (seen[upid / 8] & 1 << upid % 8)
			return fail(-EINVAL, "UPID %04Xh is given twice", upid);
		seen[upid / 8] |= 1 << upid % 8;
	}
	return 0;
}

int parameters_write(struct drive *drive, const struct parameter *items, size_t count,
		     enum parameter_store store)
{
	__autofree struct op *ops = calloc(4 * count + 1, sizeof(*ops));
	struct write_plan plan = { ops, ops + 2 * count };
	int err;

	if (!ops)
		return -ENOMEM;
	err = check_distinct(items, count) ?: drive_lock(drive);
	if (err)
		return err;

	for (size_t i = 0; i < count && !err && store & STORE_RAM; i++)
		err = writable_check_upid(drive, items[i].upid);
	/* A drive drops the bits that a parameter lacks, so it would take 65541 for 5. */
	err = err ?: parameters_check_limits(drive, items, count);
	err = err ?: plan_writes(drive, &plan, items, count, store);
	if (!err) {
		err = run_writes(drive, &plan);
		if (changes_limits(drive, &plan))
			err = limits_refresh_after(drive, err);
	}
	drive_unlock(drive);
	return err;
}

int parameter_write(struct drive *drive, uint16_t upid, enum parameter_store store, uint32_t value)
{
	return parameters_write(drive, &(struct parameter){ upid, .value = value }, 1, store);
}
