// SPDX-License-Identifier: GPL-2.0-or-later
/* The numbers in the object dictionary. Strings, mappings and 2000h + UPID are in dictionary.c. */
#include "cn.h"

#define RO  CN_READ
#define WO  CN_WRITE
#define RW  (CN_READ | CN_WRITE)
#define PDO CN_MAPPABLE

#define PLAIN(index, first, last, size, access, value, initial)              \
	{                                                                    \
		index, first, last, size, access, GROUP_NONE, value, initial \
	}
#define CYCLIC(index, first, last, size, access, group, value)            \
	{                                                                 \
		index, first, last, size, (access) | PDO, group, value, 0 \
	}
#define PROFILE(index, first, last, size, access, reg)                                          \
	{                                                                                       \
		index, first, last, size, (access) | CN_IN_PROFILE, GROUP_DS402, DS402_##reg, 0 \
	}
#define INERT(index, first, last, size, access, n, initial) \
	PLAIN(index, first, last, size, access, CN_INERT + (n), initial)

/* Isochronous, SDO over ASnd, NMT node lists, dynamic mapping. */
#define FEATURES 0x65

/* Modes 1, 3 and 6 to 9. */
#define DRIVE_MODES 0x01e5

const struct cn_object cn_objects[] = {
	PLAIN(0x1000, 0, 0, 4, RO, CN_DEVICE_TYPE, 0),
	{ 0x1001, 0, 0, 1, RO, GROUP_STATUS, CN_ERROR_REGISTER, 0 },
	PLAIN(0x1006, 0, 0, 4, RW, CN_CYCLE_US, 0),
	PLAIN(0x1018, 1, 4, 4, RO, CN_VENDOR, 0),
	PLAIN(0x1020, 1, 2, 4, RW, CN_CONFIG_DATE, 0),
	/* This default and that of 1C14h are in powerlink.txt 10.2. */
	PLAIN(0x1300, 0, 0, 4, RW, CN_SDO_TIMEOUT_MS, 5000),
	PLAIN(0x1400, 1, 2, 1, RW, CN_RX_NODE, 0),
	PLAIN(0x1800, 1, 2, 1, RW, CN_TX_NODE, 0),
	PLAIN(0x1c0b, 1, 1, 4, RW, CN_SOC_LOSSES, 0),
	PLAIN(0x1c0b, 2, 2, 4, RO, CN_SOC_LOSS_COUNT, 0),
	PLAIN(0x1c0b, 3, 3, 4, RW, CN_SOC_LOSS_THRESHOLD, 15),
	PLAIN(0x1c0c, 1, 1, 4, RW, CN_SOA_LOSSES, 0),
	PLAIN(0x1c0c, 2, 2, 4, RO, CN_SOA_LOSS_COUNT, 0),
	PLAIN(0x1c0c, 3, 3, 4, RW, CN_SOA_LOSS_THRESHOLD, 15),
	PLAIN(0x1c0d, 1, 1, 4, RW, CN_PREQ_LOSSES, 0),
	PLAIN(0x1c0d, 2, 2, 4, RO, CN_PREQ_LOSS_COUNT, 0),
	PLAIN(0x1c0d, 3, 3, 4, RW, CN_PREQ_LOSS_THRESHOLD, 15),
	PLAIN(0x1c14, 0, 0, 4, RW, CN_SOC_TOLERANCE_NS, 300000),
	PLAIN(0x1f82, 0, 0, 4, RO, CN_FEATURES, FEATURES),
	PLAIN(0x1f83, 0, 0, 1, RO, CN_VERSION, EPL_VERSION),
	PLAIN(0x1f8c, 0, 0, 1, RO, CN_NMT_STATE, 0),
	PLAIN(0x1f93, 1, 1, 1, RO, CN_NODE_ID, 0),
	PLAIN(0x1f98, 1, 1, 2, RO, CN_BUFFER_SIZE, CN_PAYLOAD_MAX),
	PLAIN(0x1f98, 2, 2, 2, RO, CN_BUFFER_SIZE, CN_PAYLOAD_MAX),
	PLAIN(0x1f98, 3, 3, 4, RO, CN_LATENCY_NS, 1000),
	PLAIN(0x1f98, 4, 5, 2, RW, CN_PREQ_LIMIT, 36),
	PLAIN(0x1f98, 6, 6, 4, RO, CN_LATENCY_NS, 1000),
	PLAIN(0x1f98, 7, 7, 1, RW, CN_MULTIPLEX_COUNT, 0),
	PLAIN(0x1f98, 8, 8, 2, RW, CN_ASYNC_MTU, CN_MTU),
	PLAIN(0x1f98, 9, 9, 2, RW, CN_PRESCALER, 2),
	PLAIN(0x1f99, 0, 0, 4, RW, CN_BASIC_ETHERNET_US, 5000000),

	/* powerlink.txt 4.1 and 4.2 */
	CYCLIC(0x4f00, 0x01, 0x03, 2, RO, GROUP_STATUS, CN_STATE_VAR),
	CYCLIC(0x4f00, 0x04, 0x06, 4, RO, GROUP_STATUS, CN_ACTUAL_POSITION),
	CYCLIC(0x4f00, 0x07, 0x07, 2, WO, GROUP_CONTROL, CN_CONTROL_WORD),
	CYCLIC(0x4f00, 0x08, 0x08, 2, WO, GROUP_HEADER, CN_COMMAND_HEADER),
	CYCLIC(0x4f00, 0x09, 0x0f, 4, WO, GROUP_DWORDS, CN_COMMAND_DWORD),
	CYCLIC(0x4f00, 0x10, 0x19, 2, WO, GROUP_WORDS, CN_COMMAND_WORD),
	PLAIN(0x4f01, 0x01, 0x04, 2, WO, CN_CHANNEL_UPID, 0),
	CYCLIC(0x4f02, 0x01, 0x04, 4, RW, GROUP_CHANNEL, CN_CHANNEL),
	CYCLIC(0x4f03, 0x01, 0x02, 2, WO, GROUP_CONFIG, CN_CONFIG_CONTROL),
	CYCLIC(0x4f03, 0x03, 0x03, 4, WO, GROUP_CONFIG, CN_CONFIG_VALUE_OUT),
	CYCLIC(0x4f03, 0x04, 0x05, 2, RO, GROUP_CONFIG, CN_CONFIG_STATUS),
	CYCLIC(0x4f03, 0x06, 0x06, 4, RO, GROUP_CONFIG, CN_CONFIG_VALUE_IN),
	CYCLIC(0x4f10, 0x01, 0x01, 4, RW, GROUP_MONITOR, CN_MONITOR_CONTROL),
	CYCLIC(0x4f10, 0x02, 0x22, 4, RO, GROUP_MONITOR, CN_MONITOR_STATUS),

	/* powerlink.txt 6.3; the sizes are those of CiA 402 */
	INERT(0x6007, 0, 0, 2, RW, 0, 1),
	PROFILE(0x603f, 0, 0, 2, RO | PDO, ERROR_CODE),
	PROFILE(0x6040, 0, 0, 2, RW | PDO, CONTROL_WORD),
	PROFILE(0x6041, 0, 0, 2, RO | PDO, STATUS_WORD),
	PROFILE(0x605a, 0, 0, 2, RW, QUICK_STOP_OPTION),
	INERT(0x605b, 0, 0, 2, RW, 1, 0),
	INERT(0x605c, 0, 0, 2, RW, 2, 1),
	INERT(0x605d, 0, 0, 2, RW, 3, 1),
	INERT(0x605e, 0, 0, 2, RW, 4, 2),
	PROFILE(0x6060, 0, 0, 1, RW | PDO, MODE),
	PROFILE(0x6061, 0, 0, 1, RO | PDO, MODE_DISPLAY),
	PROFILE(0x6062, 0, 0, 4, RO | PDO, POSITION_DEMAND),
	PROFILE(0x6064, 0, 0, 4, RO | PDO, POSITION_ACTUAL),
	PROFILE(0x606c, 0, 0, 4, RO | PDO, VELOCITY_ACTUAL),
	INERT(0x6072, 0, 0, 2, RW | PDO, 5, 5000),
	INERT(0x6075, 0, 0, 4, RW, 6, 1600),
	INERT(0x6076, 0, 0, 4, RW, 7, 1000),
	PROFILE(0x6077, 0, 0, 2, RO | PDO, TORQUE_ACTUAL),
	PROFILE(0x607a, 0, 0, 4, RW | PDO, TARGET_POSITION),
	PROFILE(0x607b, 1, 2, 4, RW, RANGE_MIN),
	PROFILE(0x607c, 0, 0, 4, RW, HOME_OFFSET),
	PROFILE(0x607d, 1, 2, 4, RW, LIMIT_MIN),
	INERT(0x607e, 0, 0, 1, RW, 8, 0),
	PROFILE(0x607f, 0, 0, 4, RW, MAX_PROFILE_VELOCITY),
	PROFILE(0x6081, 0, 0, 4, RW | PDO, PROFILE_VELOCITY),
	PROFILE(0x6083, 0, 0, 4, RW | PDO, PROFILE_ACCELERATION),
	PROFILE(0x6084, 0, 0, 4, RW | PDO, PROFILE_DECELERATION),
	PROFILE(0x6085, 0, 0, 4, RW, QUICK_STOP_DECELERATION),
	INERT(0x608f, 1, 2, 4, RW, 9, 1),
	INERT(0x6090, 1, 2, 4, RW, 11, 1),
	INERT(0x6091, 1, 2, 4, RW, 13, 1),
	INERT(0x6092, 1, 2, 4, RW, 15, 1),
	INERT(0x6096, 1, 2, 4, RW, 17, 1),
	INERT(0x6097, 1, 2, 4, RW, 19, 1),
	PROFILE(0x6098, 0, 0, 1, RW, HOMING_METHOD),
	INERT(0x6099, 1, 2, 4, RW, 21, 100000),
	INERT(0x609a, 0, 0, 4, RW, 23, 10000000),
	INERT(0x60a2, 1, 2, 4, RW, 24, 1),
	INERT(0x60a4, 1, 2, 4, RW, 26, 1),
	PROFILE(0x60b0, 0, 0, 4, RW, POSITION_OFFSET),
	PROFILE(0x60b1, 0, 0, 4, RW, VELOCITY_OFFSET),
	INERT(0x60b2, 0, 0, 2, RW, 28, 0),
	INERT(0x60c0, 0, 0, 2, RW, 29, 0),
	PROFILE(0x60c1, 1, 1, 4, RW | PDO, INTERPOLATION_POINT),
	INERT(0x60c2, 1, 1, 1, RW, 30, 1),
	INERT(0x60c2, 2, 2, 1, RW, 31, (uint8_t)-3),
	INERT(0x60c5, 0, 0, 4, RW, 32, 1000000000),
	INERT(0x60c6, 0, 0, 4, RW, 33, 1000000000),
	INERT(0x60e0, 0, 0, 2, RW | PDO, 34, 5000),
	INERT(0x60e1, 0, 0, 2, RW | PDO, 35, 5000),
	INERT(0x60e3, 1, 1, 1, RO, 36, 1),
	PROFILE(0x60f2, 0, 0, 2, RW, POSITIONING_OPTION),
	PROFILE(0x60ff, 0, 0, 4, RW | PDO, TARGET_VELOCITY),
	INERT(0x6402, 0, 0, 2, RW, 37, 0),
	INERT(0x6502, 0, 0, 4, RO, 38, DRIVE_MODES),
};

const size_t cn_object_count = ARRAY_SIZE(cn_objects);
