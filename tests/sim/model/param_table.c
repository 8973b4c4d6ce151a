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

#define U16	 0, UINT16_MAX
#define S16	 INT16_MIN, INT16_MAX
#define U32	 0, UINT32_MAX
#define S32	 INT32_MIN, INT32_MAX
#define POSITIVE 1, INT32_MAX

#define PARAM(upid, bits, usage, ...)                            \
	{                                                        \
		upid, 0, bits, usage, __VA_ARGS__, SOURCE_STORED \
	}
#define STRINGLET(upid, text) PARAM(upid, 32, LIVE, U32, text)
#define REPORTED(upid, b1100, bits, range, source)            \
	{                                                     \
		upid, b1100, bits, VARIABLE, range, 0, source \
	}

const struct sim_param sim_params[] = {
	PARAM(0x000c, 16, FIXED, U16, 0), /* article number */
	PARAM(0x0078, 8, STORED, 0, 255, 0), /* net group */
	PARAM(UPID_HASH, 32, VARIABLE, U32, 0),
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
	PARAM(0x0532, 16, FIXED, U16, 3),
	PARAM(0x0533, 16, FIXED, U16, 0),
	PARAM(0x0539, 16, FIXED, U16, 1),
	PARAM(0x055a, 16, FIXED, U16, 3),
	PARAM(0x055b, 16, FIXED, U16, 0),
	PARAM(0x0561, 16, FIXED, U16, 4612),
	PARAM(0x0582, 16, FIXED, U16, 3),
	PARAM(0x0583, 16, FIXED, U16, 2),
	PARAM(0x0589, 16, FIXED, U16, 30000),
	PARAM(0x05aa, 16, FIXED, U16, 0),
	PARAM(0x05ab, 16, FIXED, U16, 0),
	PARAM(0x05b1, 16, FIXED, U16, 0),
	PARAM(0x1004, 16, STORED, U16, 0), /* usage as in canopen.txt 10.3 */
	PARAM(0x100e, 16, STORED, 0, 5000, 1900), /* supply limits */
	PARAM(0x1010, 16, STORED, 0, 5000, 2900),
	PARAM(0x1018, 16, LIVE, 0, 10000, 2400),
	PARAM(0x1019, 16, LIVE, 0, 10000, 8500),
	PARAM(0x101a, 16, STORED, 0, 10000, 2000),
	PARAM(0x101b, 16, STORED, 0, 10000, 9200),
	PARAM(0x1040, 16, LIVE, -400, 1200, 700), /* temperature levels */
	PARAM(0x1041, 16, STORED, -400, 1200, 800),
	PARAM(0x1194, 16, STORED, 0, 255, 2), /* motor type, figure 12 */
	PARAM(0x119e, 32, STORED, 0, 32000, 8000), /* the motor's current, figure 2 */
	PARAM(UPID_MODULO_MODE, 1, LIVE, 0, 1, 0),
	PARAM(0x13a5, 32, LIVE, 0, 32000, 8000), /* integrator limit */
	{ UPID_MAXIMAL_CURRENT, 0xe19c, 32, LIVE, 0, 32000, 8000, SOURCE_STORED },
	PARAM(0x13ba, 32, LIVE, 0, 32000, 8000), /* maximal current, set B */
	PARAM(UPID_HOMING_MODE, 16, LIVE, 0, 0x11, 1), /* powerlink.txt 6.4.2 */
	PARAM(UPID_HOME_POSITION, 32, LIVE, S32, 0),
	PARAM(0x13ca, 32, STORED, S32, 100000), /* slider home position */
	PARAM(UPID_MINIMAL_POSITION, 32, LIVE, S32, -500000),
	PARAM(UPID_MAXIMAL_POSITION, 32, LIVE, S32, 2500000),
	PARAM(UPID_FOLLOWING_LIMIT, 32, LIVE, POSITIVE, 20000),
	PARAM(0x1475, 32, LIVE, POSITIVE, 10000), /* the same at standstill */
	PARAM(UPID_PREDEF_VELOCITY, 32, LIVE, POSITIVE, 500000),
	PARAM(UPID_PREDEF_ACCELERATION, 32, LIVE, POSITIVE, 500000),
	PARAM(UPID_PREDEF_DECELERATION, 32, LIVE, POSITIVE, 500000),
	PARAM(UPID_STREAM_PERIOD, 32, LIVE, 0, 10000, 0),
	PARAM(0x170c, 16, STORED, 0, 4, 1), /* trigger mode */
	REPORTED(0x1b62, 0x6968, 16, U16, SOURCE_STATE_VAR),
	REPORTED(0x1b8d, 0xf4d9, 32, S32, SOURCE_ACTUAL_POSITION),
	PARAM(0x1b91, 32, VARIABLE, S32, 0), /* velocity difference */
	REPORTED(0x1b93, 0xe9e7, 16, S16, SOURCE_DEMAND_CURRENT),
	REPORTED(0x1b94, 0xe9a4, 16, S16, SOURCE_DEMAND_POSITION_16),
	REPORTED(0x1b95, 0xe9a5, 16, S16, SOURCE_ACTUAL_POSITION_16),
	REPORTED(0x1baf, 0, 32, S32, SOURCE_ACTUAL_VELOCITY),
	PARAM(0x1bbc, 16, VARIABLE, U16, 2400), /* logic supply */
	PARAM(0x1bbd, 16, VARIABLE, U16, 7200), /* motor supply */
	PARAM(0x1bcd, 16, VARIABLE, S16, 350), /* temperatures */
	PARAM(0x1bce, 16, VARIABLE, S16, 380),
	PARAM(0x1bdd, 16, VARIABLE, U16, 0), /* power loss */
	PARAM(0x1be4, 16, VARIABLE, S16, 250), /* phase temperature */
	PARAM(0x1bff, 32, VARIABLE, S32, 0), /* force */
	PARAM(0x1ca4, 16, VARIABLE, U16, 0), /* analog inputs */
	PARAM(0x1ca6, 16, VARIABLE, S16, -292),
	REPORTED(0x1d4c, 0x6060, 16, U16, SOURCE_CONTROL_WORD),
	REPORTED(0x1d51, 0x6061, 16, U16, SOURCE_STATUS_WORD),
	REPORTED(0x1d52, 0x6062, 16, U16, SOURCE_CONTROL_WORD),
	REPORTED(0x1d8e, 0x6068, 16, U16, SOURCE_WARN_WORD),
	REPORTED(0x1d96, 0x6976, 16, U16, SOURCE_ERROR_CODE),
	PARAM(0x1e28, 16, VARIABLE, U16, 77), /* motor temperature */
	PARAM(UPID_TABLE_VARIABLE_1, 32, SCRATCH, S32, 0),
	PARAM(UPID_TABLE_VARIABLE_2, 32, SCRATCH, S32, 0),
	PARAM(0x2008, 1, STORED, 0, 1, 1), /* interface enable */
};

const size_t sim_param_count = ARRAY_SIZE(sim_params);

_Static_assert(ARRAY_SIZE(sim_params) <= SIM_PARAMS_MAX, "the store is too small");
