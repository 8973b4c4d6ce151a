// SPDX-License-Identifier: GPL-2.0-or-later
/* The drive's lists of all UPIDs and of the modified ones. */
#include <errno.h>

#include "base/failure.h"
#include "base/progress.h"
#include "dialects/dialect.h"
#include "services/parameters.h"

/* Asked for at once. Whatever the drive answers past the end of its list is ignored. */
#define ITEMS_PER_BATCH 32

static int compare_upids(const void *a, const void *b)
{
	return ((const struct parameter *)a)->upid - ((const struct parameter *)b)->upid;
}

/* Appends up to @count items. Returns 1 at the end of the list. */
static int next_items(struct drive *drive, enum op_code code, struct parameter_list *list,
		      size_t count)
{
	struct op ops[ITEMS_PER_BATCH];
	struct parameter *items;
	size_t done;
	int err;

	items = reallocarray(list->items, list->count + count, sizeof(*items));
	if (!items)
		return -ENOMEM;
	list->items = items;

	for (size_t i = 0; i < count; i++)
		ops[i] = (struct op){ code };
	err = ops_run(drive, ops, count, NULL, &done);
	for (size_t i = 0; i < done; i++)
		items[list->count++] =
			(struct parameter){ ops[i].index, code == OP_LIST_NEXT ? ops[i].value : 0 };
	return done < count && ops[done].status == STATUS_END_OF_LIST ? 1 : err;
}

static int read_list(struct drive *drive, bool modified, struct parameter_list *list)
{
	int ret = op_run(drive, modified ? OP_MODIFIED_START : OP_LIST_START, 0, 0, NULL);

	while (!ret) {
		if (list->count > UINT16_MAX)
			return fail(-EPROTO, "the drive's UPID list does not end");
		progress_report("listing UPIDs", list->count, 0);
		ret = next_items(drive, modified ? OP_MODIFIED_NEXT : OP_LIST_NEXT, list,
				 ITEMS_PER_BATCH);
	}
	if (ret < 0)
		return ret;

	qsort(list->items, list->count, sizeof(*list->items), compare_upids);
	for (size_t i = 1; i < list->count; i++)
		if (list->items[i].upid == list->items[i - 1].upid)
			return fail(-EPROTO, "the drive lists UPID %04Xh twice; try again",
				    list->items[i].upid);
	return 0;
}

int parameters_list(struct drive *drive, bool modified, struct parameter_list *list)
{
	int err;

	*list = (struct parameter_list){};
	err = drive_lock(drive);
	if (err)
		return err;
	err = read_list(drive, modified, list);
	drive_unlock(drive);

	if (err) {
		free(list->items);
		*list = (struct parameter_list){};
	}
	return err;
}

int parameter_usage(struct drive *drive, uint16_t upid, uint16_t *usage)
{
	struct parameter_list list = {};
	int ret = drive_lock(drive);

	if (ret)
		return ret;
	/* The manuals do not say whether a list includes the UPID that it starts from. */
	ret = op_run(drive, OP_LIST_START, upid ? upid - 1 : 0, 0, NULL);
	ret = ret ?: next_items(drive, OP_LIST_NEXT, &list, 2);
	drive_unlock(drive);

	if (ret >= 0)
		ret = fail(-ENOENT, "the drive does not list UPID %04Xh", upid);
	for (size_t i = 0; i < list.count; i++) {
		if (list.items[i].upid == upid) {
			*usage = list.items[i].usage;
			ret = 0;
		}
	}
	free(list.items);
	return ret;
}
