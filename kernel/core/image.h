/* SPDX-License-Identifier: GPL-2.0 */
/* The input area of the process image, which only the kernel can write. */
#ifndef LINMOT_CORE_IMAGE_H
#define LINMOT_CORE_IMAGE_H

#include <linux/atomic.h>
#include <linux/linmot.h>

#define LINMOT_OUTPUT_AREA_OFFSET 0x10000000

struct linmot_image_area {
	struct linmot_header header;
	struct linmot_status status;
	struct linmot_input ring[];
};

struct linmot_image {
	struct linmot_image_area *area;
	u32 head;
	u32 mask;
};

/* Fills in the header's sizes and offsets; the caller adds what describes the drive. */
int linmot_image_init(struct linmot_image *image, u32 ring_slots, u32 queue_slots);
void linmot_image_free(struct linmot_image *image);

void linmot_image_set_layout(struct linmot_image *image, const struct linmot_layout *layout);
void linmot_image_set_outputs(struct linmot_image *image, const struct linmot_output_data *data);

/* Takes the oldest slot from readers. The caller fills all of it but the sequence. */
static inline struct linmot_input *linmot_image_begin(struct linmot_image *image)
{
	struct linmot_input *slot = &image->area->ring[image->head & image->mask];

	/* No sample with this number can lie in this slot. */
	WRITE_ONCE(slot->sequence, image->head + 1);
	/* Pairs with the reader's barrier between its copy and its second look at the sequence. */
	smp_wmb();
	return slot;
}

static inline void linmot_image_end(struct linmot_image *image, struct linmot_input *slot)
{
	u32 head = image->head + 1;

	/* Pairs with the reader's acquiring first look at the sequence. */
	smp_store_release(&slot->sequence, image->head);
	/* The sample is whole before its number is announced in the mapping. */
	smp_store_release(&image->area->status.head, head);
	/* And it is announced there before read() tells of it. */
	smp_store_release(&image->head, head);
}

#endif /* LINMOT_CORE_IMAGE_H */
