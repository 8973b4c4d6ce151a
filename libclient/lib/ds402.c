// SPDX-License-Identifier: LGPL-2.1-or-later
/* The DS402 objects, states and codes of the POWERLINK manual's chapter 6. */

#include <string.h>

#include "ds402.h"
#include "internal.h"

/* Section 6.3: generic error, plus manufacturer specific, plus the logged error code. */
#define ERROR_BASE 0x1080

/* The manual gives no types; these are the profile's. */
static const struct linmot_ds402_object objects[] = {
	{ "abort-connection-option", 0x6007, 0, 2, true },
	{ "error-code", 0x603f, 0, 2, false },
	{ "control-word", 0x6040, 0, 2, false },
	{ "status-word", 0x6041, 0, 2, false },
	{ "quick-stop-option", 0x605a, 0, 2, true },
	{ "shutdown-option", 0x605b, 0, 2, true },
	{ "disable-operation-option", 0x605c, 0, 2, true },
	{ "halt-option", 0x605d, 0, 2, true },
	{ "fault-reaction-option", 0x605e, 0, 2, true },
	{ "mode", 0x6060, 0, 1, true },
	{ "mode-display", 0x6061, 0, 1, true },
	{ "position-demand", 0x6062, 0, 4, true },
	{ "position-actual", 0x6064, 0, 4, true },
	{ "velocity-actual", 0x606c, 0, 4, true },
	{ "max-torque", 0x6072, 0, 2, false },
	{ "rated-current", 0x6075, 0, 4, false },
	{ "rated-torque", 0x6076, 0, 4, false },
	{ "torque-actual", 0x6077, 0, 2, true },
	{ "target-position", 0x607a, 0, 4, true },
	{ "min-position-range", 0x607b, 1, 4, true },
	{ "max-position-range", 0x607b, 2, 4, true },
	{ "home-offset", 0x607c, 0, 4, true },
	{ "min-position-limit", 0x607d, 1, 4, true },
	{ "max-position-limit", 0x607d, 2, 4, true },
	{ "polarity", 0x607e, 0, 1, false },
	{ "max-profile-velocity", 0x607f, 0, 4, false },
	{ "profile-velocity", 0x6081, 0, 4, false },
	{ "profile-acceleration", 0x6083, 0, 4, false },
	{ "profile-deceleration", 0x6084, 0, 4, false },
	{ "quick-stop-deceleration", 0x6085, 0, 4, false },
	{ "position-encoder-increments", 0x608f, 1, 4, false },
	{ "position-encoder-revolutions", 0x608f, 2, 4, false },
	{ "velocity-encoder-increments", 0x6090, 1, 4, false },
	{ "velocity-encoder-revolutions", 0x6090, 2, 4, false },
	{ "gear-motor-revolutions", 0x6091, 1, 4, false },
	{ "gear-shaft-revolutions", 0x6091, 2, 4, false },
	{ "feed", 0x6092, 1, 4, false },
	{ "feed-revolutions", 0x6092, 2, 4, false },
	{ "velocity-numerator", 0x6096, 1, 4, false },
	{ "velocity-divisor", 0x6096, 2, 4, false },
	{ "acceleration-numerator", 0x6097, 1, 4, false },
	{ "acceleration-divisor", 0x6097, 2, 4, false },
	{ "homing-method", 0x6098, 0, 1, true },
	{ "homing-switch-speed", 0x6099, 1, 4, false },
	{ "homing-zero-speed", 0x6099, 2, 4, false },
	{ "homing-acceleration", 0x609a, 0, 4, false },
	{ "jerk-numerator", 0x60a2, 1, 4, false },
	{ "jerk-divisor", 0x60a2, 2, 4, false },
	{ "interpolation-max-buffer", 0x60a4, 1, 4, false },
	{ "interpolation-actual-buffer", 0x60a4, 2, 4, false },
	{ "position-offset", 0x60b0, 0, 4, true },
	{ "velocity-offset", 0x60b1, 0, 4, true },
	{ "torque-offset", 0x60b2, 0, 2, true },
	{ "interpolation-sub-mode", 0x60c0, 0, 2, true },
	{ "interpolation-set-point", 0x60c1, 1, 4, true },
	{ "interpolation-period", 0x60c2, 1, 1, false },
	{ "interpolation-period-index", 0x60c2, 2, 1, true },
	{ "max-acceleration", 0x60c5, 0, 4, false },
	{ "max-deceleration", 0x60c6, 0, 4, false },
	{ "positive-torque-limit", 0x60e0, 0, 2, false },
	{ "negative-torque-limit", 0x60e1, 0, 2, false },
	{ "supported-homing-method", 0x60e3, 1, 1, true },
	{ "positioning-option", 0x60f2, 0, 2, false },
	{ "target-velocity", 0x60ff, 0, 4, true },
	{ "motor-type", 0x6402, 0, 2, false },
	{ "supported-modes", 0x6502, 0, 4, false },
};

/* Section 6.4.2. */
static const char *const homing_methods[] = {
	[0x00] = "actual-position",
	[0x01] = "stop-negative",
	[0x02] = "stop-positive",
	[0x03] = "home-switch-negative",
	[0x04] = "home-switch-and-stop-negative",
	[0x05] = "home-switch-and-stop-positive",
	[0x06] = "home-and-limit-switch-negative",
	[0x07] = "home-and-limit-switch-positive",
	[0x08] = "index-and-stop-negative",
	[0x09] = "index-and-stop-positive",
	[0x0a] = "index-and-limit-switch-negative",
	[0x0b] = "index-and-limit-switch-positive",
	[0x0c] = "index-negative",
	[0x0d] = "index-positive",
	[0x0e] = "limit-switch-negative",
	[0x0f] = "limit-switch-positive",
	[0x10] = "home-switch-positive",
	[0x11] = "none",
};

static const struct {
	uint16_t mask;
	uint16_t value;
	uint16_t main_state;
} states[] = {
	{ 0x4f, 0x40, LINMOT_STATE_SWITCH_ON_DISABLED },
	{ 0x6f, 0x21, LINMOT_STATE_READY_TO_SWITCH_ON },
	{ 0x6f, 0x23, LINMOT_STATE_READY_TO_OPERATE },
	{ 0x6f, 0x27, LINMOT_STATE_OPERATION_ENABLED },
	{ 0x6f, 0x07, LINMOT_STATE_ABORTING }, /* quick stop active */
	{ 0x4f, 0x0f, LINMOT_STATE_QUICK_STOP }, /* fault reaction active */
	{ 0x4f, 0x08, LINMOT_STATE_ERROR },
};

uint16_t linmot_ds402_main_state(uint16_t status)
{
	for (size_t i = 0; i < LENGTH(states); i++)
		if ((status & states[i].mask) == states[i].value)
			return states[i].main_state;
	return LINMOT_STATE_NOT_READY;
}

const struct linmot_ds402_object *linmot_ds402_object_at(size_t index)
{
	return index < LENGTH(objects) ? &objects[index] : NULL;
}

const struct linmot_ds402_object *linmot_ds402_object_by_name(const char *name)
{
	for (size_t i = 0; i < LENGTH(objects); i++)
		if (linmot_names_match(name, strlen(name), objects[i].name))
			return &objects[i];
	return NULL;
}

uint16_t linmot_ds402_error_code(uint16_t ds402_error)
{
	if (ds402_error <= ERROR_BASE || ds402_error > ERROR_BASE + 0xff)
		return 0;
	return ds402_error - ERROR_BASE;
}

const char *linmot_homing_method_name(unsigned int method)
{
	return LOOK_UP(homing_methods, method);
}
