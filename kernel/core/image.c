// SPDX-License-Identifier: GPL-2.0
/* The layout of the process image, and its status block. */

#include <linux/build_bug.h>
#include <linux/mm.h>
#include <linux/vmalloc.h>

#include "core/image.h"
#include "core/queue.h"

static_assert(sizeof(struct linmot_header) == 192);
static_assert(sizeof(struct linmot_status) == 320);
static_assert(sizeof(struct linmot_input) == 128);
static_assert(sizeof(struct linmot_queue) == 128);
static_assert(sizeof(struct linmot_output) == 128);

int linmot_image_init(struct linmot_image *image, u32 ring_slots, u32 queue_slots)
{
	u32 size = PAGE_ALIGN(struct_size(image->area, ring, ring_slots));

	image->area = vmalloc_user(size);
	if (!image->area)
		return -ENOMEM;

	image->mask = ring_slots - 1;
	image->area->header = (struct linmot_header){
		.magic = LINMOT_IMAGE_MAGIC,
		.version = LINMOT_IMAGE_VERSION,
		.compatible = 1,
		.header_size = sizeof(struct linmot_header),
		.input_area_size = size,
		.status_offset = offsetof(struct linmot_image_area, status),
		.status_size = sizeof(struct linmot_status),
		.ring_offset = offsetof(struct linmot_image_area, ring),
		.input_size = sizeof(struct linmot_input),
		.ring_slots = ring_slots,
		.output_area_offset = LINMOT_OUTPUT_AREA_OFFSET,
		.output_area_size = linmot_queue_area_size(queue_slots),
		.queue_offset = offsetof(struct linmot_queue_area, slots),
		.output_size = sizeof(struct linmot_output),
		.queue_slots = queue_slots,
	};
	return 0;
}

void linmot_image_free(struct linmot_image *image)
{
	vfree(image->area);
}

static void status_write(struct linmot_status *status, void *to, const void *from, size_t size)
{
	WRITE_ONCE(status->sequence, status->sequence + 1);
	/* Pairs with the reader's barrier between its copy and its second look at the sequence. */
	smp_wmb();
	memcpy(to, from, size);
	/* Pairs with the reader's acquiring first look. */
	smp_store_release(&status->sequence, status->sequence + 1);
}

void linmot_image_set_layout(struct linmot_image *image, const struct linmot_layout *layout)
{
	struct linmot_status *status = &image->area->status;

	status_write(status, &status->layout, layout, sizeof(*layout));
}

void linmot_image_set_outputs(struct linmot_image *image, const struct linmot_output_data *data)
{
	struct linmot_status *status = &image->area->status;

	status_write(status, &status->outputs, data, sizeof(*data));
}
