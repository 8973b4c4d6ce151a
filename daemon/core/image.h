/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A look at a drive's process image. An open device pins the module and its pages count as the
 * daemon's, so the last few looked at are kept only until the loop is idle.
 */
#ifndef LINMOTD_IMAGE_H
#define LINMOTD_IMAGE_H

#include <linux/linmot.h>
#include <stddef.h>

int image_layout(const char *name, struct linmot_layout *layout);
int image_outputs(const char *name, struct linmot_output_data *outputs);

/* Copies up to @count of the latest samples, the oldest first. Returns how many, at least 1. */
int image_samples(const char *name, struct linmot_input *samples, size_t count);

void image_close(void);

#endif
