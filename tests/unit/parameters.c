// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes of parameters are whole or undone. A table stands in for the drive and its dialect. */
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>

#include "common/base.h"
#include "dialects/dialect.h"
#include "services/limits.h"
#include "services/parameters.h"
#include "services/writable.h"

#define UPIDS 2
#define OLD   7
#define NEW   9

static struct fake_drive {
	uint32_t ram[UPIDS];
	uint32_t rom[UPIDS];
	unsigned int writes;
	unsigned int failing_write; /* from 1; it takes effect, and then gives @error */
	int error;
} fake;

int drive_lock(struct drive *drive)
{
	return 0;
}

void drive_unlock(struct drive *drive)
{
}

int writable_check_upid(struct drive *drive, uint16_t upid)
{
	return 0;
}

bool limits_depend_on(const struct drive *drive, uint16_t upid)
{
	return false;
}

int limits_refresh_after(struct drive *drive, int err)
{
	return err;
}

bool drive_can(const struct drive *drive, enum op_code code)
{
	return code != OP_READ_MINIMUM && code != OP_WRITE_BOTH;
}

static int run_one(struct op *op)
{
	bool rom = op->code == OP_READ_ROM || op->code == OP_WRITE_ROM;
	uint32_t *value = rom ? &fake.rom[op->index] : &fake.ram[op->index];

	if (op->code == OP_READ_RAM || op->code == OP_READ_ROM) {
		op->value = *value;
		return 0;
	}
	*value = op->value;
	return ++fake.writes == fake.failing_write ? fake.error : 0;
}

int ops_run(struct drive *drive, struct op *ops, size_t count, const char *stage, size_t *done)
{
	size_t ended = 0;
	int err = 0;

	while (!err && ended < count) {
		err = run_one(&ops[ended]);
		ended += err != -ETIMEDOUT;
	}
	if (done)
		*done = ended;
	return err;
}

int op_run(struct drive *drive, enum op_code code, uint16_t index, uint32_t value, uint32_t *result)
{
	return run_one(&(struct op){ code, index, .value = value });
}

struct write {
	size_t count;
	enum parameter_store store;
};

static int write_task(void *data)
{
	static const struct parameter items[UPIDS] = { { 0, .value = NEW }, { 1, .value = NEW } };
	const struct write *write = data;
	struct drive drive = {};

	return parameters_write(&drive, items, write->count, write->store);
}

static void write_failing(struct write write, unsigned int failing_write, int error)
{
	fake = (struct fake_drive){ { OLD, OLD }, { OLD, OLD }, 0, failing_write, error };
	assert_int_equal(task_run(write_task, &write), error);
}

static void test_a_value_that_was_not_read_is_not_put_back(void **state)
{
	write_failing((struct write){ 1, STORE_RAM }, 1, -ECANCELED);
	assert_int_equal(fake.ram[0], NEW);
}

static void test_a_failure_at_any_write_leaves_the_old_values(void **state)
{
	static const int errors[] = { -ECANCELED, -ETIMEDOUT };
	static const uint32_t old[UPIDS] = { OLD, OLD };

	for (size_t i = 0; i < ARRAY_SIZE(errors); i++) {
		for (unsigned int at = 1; at <= 2 * UPIDS; at++) {
			write_failing((struct write){ UPIDS, STORE_BOTH }, at, errors[i]);
			assert_memory_equal(fake.ram, old, sizeof(old));
			assert_memory_equal(fake.rom, old, sizeof(old));
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_value_that_was_not_read_is_not_put_back),
		cmocka_unit_test(test_a_failure_at_any_write_leaves_the_old_values),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
