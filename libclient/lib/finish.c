// SPDX-License-Identifier: LGPL-2.1-or-later
/* The one blocking loop. */

#include "axis.h"

/* Waiting on it serves them all in time. */
static struct linmot_axis *fastest(struct linmot_axis *const *axes, size_t count)
{
	struct linmot_axis *best = axes[0];

	for (size_t i = 1; i < count; i++)
		if (axes[i]->header->cycle_ns < best->header->cycle_ns)
			best = axes[i];
	return best;
}

static int update_all(struct linmot_axis *const *axes, size_t count)
{
	int result = 0;

	for (size_t i = 0; i < count; i++) {
		int ret = linmot_axis_update(axes[i]);

		if (result >= 0 && ret && (ret != LINMOT_STARTED || !result))
			result = ret;
	}
	return result;
}

static int run(struct linmot_axis *const *axes, size_t count, uint32_t timeout_ms)
{
	struct linmot_axis *clock = fastest(axes, count);
	int ret = update_all(axes, count);
	uint64_t deadline_ns = clock->sample.time_ns + timeout_ms * NS_PER_MS;

	while (ret == LINMOT_BUSY && (!timeout_ms || clock->sample.time_ns < deadline_ns)) {
		ret = linmot_drive_wait(clock->drive);
		if (ret == -EINTR)
			return linmot_axis_fail(clock, ret, "a signal came; the request goes on");
		if (ret)
			return linmot_axis_fail(clock, ret, "the drive was removed; open it again");
		ret = update_all(axes, count);
	}
	return ret;
}

int linmot_axes_finish(struct linmot_axis *const *axes, size_t count, uint32_t timeout_ms)
{
	int ret = count ? run(axes, count, timeout_ms) : 0;

	if (ret != LINMOT_BUSY)
		return ret;

	for (size_t i = 0; i < count; i++)
		linmot_axis_stop(axes[i]);
	do {
		ret = run(axes, count, 0);
	} while (ret == -EINTR);

	for (size_t i = 0; !ret && i < count; i++)
		linmot_axis_fail(axes[i], -ETIMEDOUT,
				 "the time ran out, so the axis was stopped; allow more");
	return ret ?: -ETIMEDOUT;
}

int linmot_axis_finish(struct linmot_axis *axis, uint32_t timeout_ms)
{
	return linmot_axes_finish(&axis, 1, timeout_ms);
}
