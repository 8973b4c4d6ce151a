/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of <linmot.h>: names for what DS402 drives offer. All of it is real-time safe. */
#ifndef LINMOT_DS402_H
#define LINMOT_DS402_H

/* Values of linmot_output_data.ds402_mode. */
enum linmot_ds402_mode {
	LINMOT_DS402_PROFILE_POSITION = 1,
	LINMOT_DS402_PROFILE_VELOCITY = 3,
	LINMOT_DS402_HOMING = 6,
	LINMOT_DS402_INTERPOLATED_POSITION = 7,
	LINMOT_DS402_CYCLIC_POSITION = 8,
	LINMOT_DS402_CYCLIC_VELOCITY = 9
};

/* An object of the POWERLINK manual's section 6.3. The library owns it, and may add members. */
struct linmot_ds402_object {
	const char *name;
	uint16_t index;
	uint8_t subindex;
	uint8_t size;
	bool is_signed;
};

/* By place, or by name in any case. NULL if there is none. */
const struct linmot_ds402_object *linmot_ds402_object_at(size_t index);
const struct linmot_ds402_object *linmot_ds402_object_by_name(const char *name);

/* The drive's own error code in a value of object 603Fh, or 0 if it holds none. */
uint16_t linmot_ds402_error_code(uint16_t ds402_error);

/* Selects how a drive homes, except on a B1100. Object 6098h takes the same values. */
#define LINMOT_UPID_HOMING_METHOD 0x13c4

/* The name of one of its values, such as "stop-negative", or NULL. */
const char *linmot_homing_method_name(unsigned int method);

#endif /* LINMOT_DS402_H */
