// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The UPIDs are those that the manuals and linmot-facts.md name. Their types, limits and defaults
 * are the simulator's own, except where a comment gives a source.
 */
#include "param.h"

#define STORED	 (USAGE_RAM_READ | USAGE_ROM_READ | USAGE_ROM_WRITE)
#define LIVE	 (STORED | USAGE_RAM_WRITE | USAGE_LIVE)
#define FIXED	 (USAGE_RAM_READ | USAGE_ROM_READ | USAGE_NOT_HASHED)
#define VARIABLE (USAGE_RAM_READ | USAGE_NOT_HASHED)
#define SCRATCH	 (VARIABLE | USAGE_RAM_WRITE | USAGE_LIVE)

#define ROW(upid, b1100, bits, usage, min, max, initial, source)    \
	{                                                           \
		upid, b1100, bits, usage, min, max, initial, source \
	}
#define RANGED(upid, bits, usage, min, max, initial) \
	ROW(upid, 0, bits, usage, min, max, initial, SOURCE_STORED)
#define UNSIGNED(upid, bits, usage, initial) RANGED(upid, bits, usage, 0, UINT##bits##_MAX, initial)
#define SIGNED(upid, bits, usage, initial) \
	RANGED(upid, bits, usage, INT##bits##_MIN, INT##bits##_MAX, initial)
#define STRINGLET(upid, text)	  UNSIGNED(upid, 32, LIVE, text)
#define WORD(upid, b1100, source) ROW(upid, b1100, 16, VARIABLE, 0, UINT16_MAX, 0, source)
#define MEASURED(upid, b1100, bits, source) \
	ROW(upid, b1100, bits, VARIABLE, INT##bits##_MIN, INT##bits##_MAX, 0, source)

/* clang-format off */
const struct sim_param sim_params[] = {
	UNSIGNED(0x000c, 16, FIXED, 0), /* article number */
	RANGED(0x0078, 8, STORED, 0, 255, 0), /* net group */
	UNSIGNED(UPID_HASH, 32, VARIABLE, 0),
	STRINGLET(0x03e9, 0x616e6e55), /* name: "Unnamed" */
	STRINGLET(0x03ea, 0x0064656d),
	STRINGLET(0x03eb, 0),
	STRINGLET(0x03ec, 0),
	STRINGLET(0x03ed, 0),
	STRINGLET(0x03ee, 0),
	STRINGLET(0x03ef, 0),
	STRINGLET(0x03f0, 0),
	STRINGLET(0x03f3, 0), /* user comment */
	STRINGLET(0x03f4, 0),
	STRINGLET(0x03f5, 0),
	STRINGLET(0x03f6, 0),
	STRINGLET(0x03f7, 0),
	STRINGLET(0x03f8, 0),
	STRINGLET(0x03f9, 0),
	STRINGLET(0x03fa, 0),
	/* Main version, sub version and ID of each layer's tree; configuration.txt figure 12. */
	UNSIGNED(0x0532, 16, FIXED, 3),
	UNSIGNED(0x0533, 16, FIXED, 0),
	UNSIGNED(0x0539, 16, FIXED, 1),
	UNSIGNED(0x055a, 16, FIXED, 3),
	UNSIGNED(0x055b, 16, FIXED, 0),
	UNSIGNED(0x0561, 16, FIXED, 4612),
	UNSIGNED(0x0582, 16, FIXED, 3),
	UNSIGNED(0x0583, 16, FIXED, 2),
	UNSIGNED(0x0589, 16, FIXED, 30000),
	UNSIGNED(0x05aa, 16, FIXED, 0),
	UNSIGNED(0x05ab, 16, FIXED, 0),
	UNSIGNED(0x05b1, 16, FIXED, 0),
	UNSIGNED(0x1004, 16, STORED, 0), /* usage as in canopen.txt 10.3 */
	RANGED(0x100e, 16, STORED, 0, 5000, 1900), /* supply limits */
	RANGED(0x1010, 16, STORED, 0, 5000, 2900),
	RANGED(0x1018, 16, LIVE, 0, 10000, 2400),
	RANGED(0x1019, 16, LIVE, 0, 10000, 8500),
	RANGED(0x101a, 16, STORED, 0, 10000, 2000),
	RANGED(0x101b, 16, STORED, 0, 10000, 9200),
	RANGED(UPID_TRIGGER_INPUT, 16, STORED, 0, 1, 1),
	RANGED(0x1040, 16, LIVE, -400, 1200, 700), /* temperature levels */
	RANGED(0x1041, 16, STORED, -400, 1200, 800),
	RANGED(0x1194, 16, STORED, 0, 255, 2), /* motor type, figure 12 */
	RANGED(0x119e, 32, STORED, 0, 32000, 8000), /* the motor's current, figure 2 */
	RANGED(UPID_MODULO_MODE, 1, LIVE, 0, 1, 0),
	RANGED(UPID_LIMIT_SWITCH_REACTION, 16, STORED, 0, 2, 2),
	RANGED(0x13a5, 32, LIVE, 0, 32000, 8000), /* integrator limit */
	ROW(UPID_MAXIMAL_CURRENT, 0xe19c, 32, LIVE, 0, 32000, 8000, SOURCE_STORED),
	RANGED(UPID_MAXIMAL_CURRENT_B, 32, LIVE, 0, 32000, 8000),
	RANGED(UPID_HOMING_MODE, 16, LIVE, 0, 0x11, 1), /* powerlink.txt 6.4.2 */
	SIGNED(UPID_HOME_POSITION, 32, LIVE, 0),
	SIGNED(UPID_SLIDER_HOME_POSITION, 32, STORED, 100000),
	RANGED(UPID_RUN_MODE, 16, STORED, 0, 255, 1),
	SIGNED(UPID_MINIMAL_POSITION, 32, LIVE, -500000),
	SIGNED(UPID_MAXIMAL_POSITION, 32, LIVE, 2500000),
	RANGED(UPID_FOLLOWING_LIMIT, 32, LIVE, 1, INT32_MAX, 20000),
	RANGED(0x1475, 32, LIVE, 1, INT32_MAX, 10000), /* the same at standstill */
	RANGED(UPID_PREDEF_VELOCITY, 32, LIVE, 1, INT32_MAX, 500000),
	RANGED(UPID_PREDEF_ACCELERATION, 32, LIVE, 1, INT32_MAX, 500000),
	RANGED(UPID_PREDEF_DECELERATION, 32, LIVE, 1, INT32_MAX, 500000),
	RANGED(UPID_STREAM_PERIOD, 32, LIVE, 0, 10000, 0),
	RANGED(UPID_TRIGGER_MODE, 16, STORED, 0, 4, 1),
	UNSIGNED(UPID_RISE_DELAY, 16, STORED, 0), /* ms, like the other three delays */
	UNSIGNED(UPID_FALL_DELAY, 16, STORED, 0),
	RANGED(UPID_BRAKE_AT_ABORT, 1, STORED, 0, 1, 0),
	UNSIGNED(UPID_BRAKE_APPLY_DELAY, 16, STORED, 0),
	UNSIGNED(UPID_BRAKE_RELEASE_DELAY, 16, STORED, 0),
	WORD(0x1b62, 0x6968, SOURCE_STATE_VAR),
	MEASURED(0x1b8d, 0xf4d9, 32, SOURCE_ACTUAL_POSITION),
	SIGNED(0x1b91, 32, VARIABLE, 0), /* velocity difference */
	MEASURED(0x1b93, 0xe9e7, 16, SOURCE_DEMAND_CURRENT),
	MEASURED(0x1b94, 0xe9a4, 16, SOURCE_DEMAND_POSITION_16),
	MEASURED(0x1b95, 0xe9a5, 16, SOURCE_ACTUAL_POSITION_16),
	MEASURED(0x1baf, 0, 32, SOURCE_ACTUAL_VELOCITY),
	UNSIGNED(0x1bbc, 16, VARIABLE, 2400), /* logic supply */
	UNSIGNED(0x1bbd, 16, VARIABLE, 7200), /* motor supply */
	SIGNED(0x1bcd, 16, VARIABLE, 350), /* temperatures */
	SIGNED(0x1bce, 16, VARIABLE, 380),
	UNSIGNED(0x1bdd, 16, VARIABLE, 0), /* power loss */
	SIGNED(0x1be4, 16, VARIABLE, 250), /* phase temperature */
	SIGNED(0x1bff, 32, VARIABLE, 0), /* force */
	UNSIGNED(0x1ca4, 16, VARIABLE, 0), /* analog inputs */
	SIGNED(0x1ca6, 16, VARIABLE, -292),
	WORD(0x1d4c, 0x6060, SOURCE_CONTROL_WORD),
	WORD(0x1d51, 0x6061, SOURCE_STATUS_WORD),
	WORD(0x1d52, 0x6062, SOURCE_CONTROL_WORD),
	WORD(0x1d8e, 0x6068, SOURCE_WARN_WORD),
	WORD(0x1d96, 0x6976, SOURCE_ERROR_CODE),
	UNSIGNED(0x1e28, 16, VARIABLE, 77), /* motor temperature */
	SIGNED(UPID_TABLE_VARIABLE_1, 32, SCRATCH, 0),
	SIGNED(UPID_TABLE_VARIABLE_2, 32, SCRATCH, 0),
	RANGED(0x2008, 1, STORED, 0, 1, 1), /* interface enable */
};
/* clang-format on */

const size_t sim_param_count = ARRAY_SIZE(sim_params);

_Static_assert(ARRAY_SIZE(sim_params) <= SIM_PARAMS_MAX, "the store is too small");
