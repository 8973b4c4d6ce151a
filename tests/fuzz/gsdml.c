// SPDX-License-Identifier: GPL-2.0-or-later
/* Whatever plan a GSDML file gives, its data lies within its frames and its records. */
#include <linux/linmot_netlink.h>

#include "bus/profinet/blocks.h"
#include "bus/profinet/gsdml.h"
#include "fuzz/fuzz.h"

static void check_data(const struct pn_data *data, uint16_t frame, uint16_t other_frame)
{
	fuzz_assert(data->offset + data->size < frame && data->iocs_offset < other_frame);
	fuzz_assert(frame <= LINMOT_FRAME_SIZE_MAX);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct pn_wishes wishes = {
		.needed = 1U << PN_ROLE_CONTROL_STATUS,
		.optional = (1U << PN_ROLES) - 1,
		.overrides[PN_ROLE_CONFIG] = size % 2 ? "0x10" : NULL,
		.cycle_ms = 2,
	};
	struct gsdml gsdml = {};
	struct pn_writer blocks = {};
	struct pn_plan plan;
	int err = gsdml_parse(&gsdml, data, size) ?: pn_plan_make(&plan, &gsdml, &wishes);

	gsdml_free(&gsdml);
	if (err)
		return 0;
	fuzz_assert(pn_plan_find(&plan, PN_ROLE_CONTROL_STATUS));
	for (unsigned int i = 0; i < plan.submodule_count; i++) {
		check_data(&plan.submodules[i].input, plan.input_size, plan.output_size);
		check_data(&plan.submodules[i].output, plan.output_size, plan.input_size);
	}
	for (unsigned int i = 0; i < plan.record_count; i++)
		fuzz_assert(plan.records[i].offset + plan.records[i].size <= PN_RECORD_BYTES_MAX);
	pn_put_connect(&blocks, &(struct pn_connect){ .station = "fuzz" }, &plan);
	return 0;
}
