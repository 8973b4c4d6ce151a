// SPDX-License-Identifier: LGPL-2.1-or-later
/* Every motion command. docs/motion-commands.md is checked against this table. */

#include "internal.h"

#define RANGED(id, name, quantity, step, size, min, max)                                      \
	static const struct linmot_command_parameter id = { name, LINMOT_QUANTITY_##quantity, \
							    step, size,                       \
							    min,  max }
#define U16(id, name, quantity, step) RANGED(id, name, quantity, step, 2, 0, UINT16_MAX)
#define S16(id, name, quantity, step) RANGED(id, name, quantity, step, 2, INT16_MIN, INT16_MAX)
#define U32(id, name, quantity, step) RANGED(id, name, quantity, step, 4, 0, UINT32_MAX)
#define S32(id, name, quantity, step) RANGED(id, name, quantity, step, 4, INT32_MIN, INT32_MAX)

#define TAKES(...) ((const struct linmot_command_parameter *const[]){ __VA_ARGS__, NULL })

static const struct linmot_command_parameter *const nothing[] = { NULL };

U16(acc16, "acc", ACCELERATION, 0);
U32(acc_dec, "acc_dec", ACCELERATION, 1);
U16(acc_dec16, "acc_dec", ACCELERATION, 0);
S32(acc_s32, "acc", ACCELERATION, 1);
U32(acc_u32, "acc", ACCELERATION, 1);
S32(act_pos, "act_pos", POSITION, 1);
S32(act_vel, "act_vel", VELOCITY, 1);
S32(add_value, "add_value", NONE, 1);
RANGED(amp_scale, "amp_scale", RATIO, 1000, 2, -20000, 20000);
U16(bits, "bits", NONE, 1);
S32(cam_length_in_counts, "cam_length_in_counts", NONE, 1);
S32(captured_pos_inc, "captured_pos_inc", POSITION, 1);
S32(condition_value_s32, "condition_value", NONE, 1);
U16(condition_value_u16, "condition_value", NONE, 1);
S32(counter_value, "counter_value", NONE, 1);
S16(current, "current", CURRENT, 1);
RANGED(curve_id, "curve_id", NONE, 1, 2, 1, 100);
S32(curve_length, "curve_length", NONE, 1);
S32(curve_length_in_counts, "curve_length_in_counts", NONE, 1);
S32(curve_offset, "curve_offset", POSITION, 1);
S32(curve_point_value, "curve_point_value", NONE, 1);
U16(curve_start_address_offset, "curve_start_address_offset", NONE, 1);
S32(curve_start_count, "curve_start_count", NONE, 1);
S32(curve_start_delay_count_s32, "curve_start_delay_count", NONE, 1);
U32(curve_start_delay_count_u32, "curve_start_delay_count", NONE, 1);
S32(curve_time, "curve_time", TIME, 10000);
U32(dec, "dec", ACCELERATION, 1);
U16(dec16, "dec", ACCELERATION, 0);
S32(dem_pos, "dem_pos", POSITION, 1);
S32(dem_vel, "dem_vel", VELOCITY, 1);
U16(demand_curr_limit, "demand_curr_limit", CURRENT, 1);
S32(demand_current, "demand_current", CURRENT, 1);
S32(diff_pos, "diff_pos", POSITION, 1);
RANGED(entry, "entry", NONE, 1, 2, 1, 255);
S16(force_limit_s16, "force_limit", FORCE, 1);
U16(force_limit_u16, "force_limit", FORCE, 1);
RANGED(goto_false, "goto_false", NONE, 1, 2, 1, 255);
RANGED(goto_true, "goto_true", NONE, 1, 2, 1, 255);
S32(home_pos, "home_pos", POSITION, 1);
U16(interface_control_word, "interface_control_word", NONE, 1);
U32(jerk, "jerk", JERK, 1);
U16(mask, "mask", NONE, 1);
U16(offset_in_byte, "offset_in_byte", NONE, 1);
RANGED(parameter_offset, "parameter_offset", NONE, 1, 2, 0, 0x3e);
S16(parameter_value_s16, "parameter_value", NONE, 1);
S32(parameter_value_s32, "parameter_value", NONE, 1);
S32(point_1, "point_1", NONE, 1);
S32(point_2, "point_2", NONE, 1);
S32(point_3, "point_3", NONE, 1);
S32(pos, "pos", POSITION, 1);
S32(pos_inc, "pos_inc", POSITION, 1);
S16(pos_inc16, "pos_inc", POSITION, 0);
S32(revolution_counts_to_start, "revolution_counts_to_start", NONE, 1);
RANGED(set, "set", NONE, 1, 2, 0, 1);
S32(set_value, "set_value", NONE, 1);
S32(start_pos, "start_pos", POSITION, 1);
U16(status_word_bit_mask, "status_word_bit_mask", NONE, 1);
S16(target_force, "target_force", FORCE, 1);
S32(target_pos, "target_pos", POSITION, 1);
S16(target_pos16, "target_pos", POSITION, 0);
U32(wait_time, "time", TIME, 100000);
U16(time_scale, "time_scale", RATIO, 100);
S32(transition_event_pos, "transition_event_pos", POSITION, 1);
S16(transition_event_pos16, "transition_event_pos", POSITION, 0);
U16(upid, "upid", NONE, 1);
/* The value of a parameter of either sign. */
RANGED(value_any, "value", NONE, 1, 4, INT32_MIN, UINT32_MAX);
S16(value_s16, "value", NONE, 1);
S32(value_s32, "value", NONE, 1);
S32(velocity, "velocity", VELOCITY, 1);
U32(vmax, "vmax", VELOCITY, 1);
U16(vmax16, "vmax", VELOCITY, 0);
U16(warn_word_bit_mask, "warn_word_bit_mask", NONE, 1);
U16(x4_bit_mask, "x4_bit_mask", NONE, 1);
U16(x6_bit_mask, "x6_bit_mask", NONE, 1);

const struct linmot_command_info linmot_commands[] = {
	{ 0x0000, "no-operation", nothing },
	{ 0x0010, "write-interface-control-word", TAKES(&interface_control_word) },
	{ 0x0020, "write-live-parameter", TAKES(&upid, &value_any) },
	{ 0x0030, "write-x4-intf-outputs-with-mask", TAKES(&mask, &bits) },
	{ 0x0050, "select-position-controller-set", TAKES(&set) },
	{ 0x0080, "clear-event-evaluation", nothing },
	{ 0x0090, "master-homing", TAKES(&home_pos) },
	{ 0x00f0, "reset", nothing },
	{ 0x0100, "vai-go-to-pos", TAKES(&target_pos, &vmax, &acc_u32, &dec) },
	{ 0x0110, "vai-increment-dem-pos", TAKES(&pos_inc, &vmax, &acc_u32, &dec) },
	{ 0x0120, "vai-increment-target-pos", TAKES(&pos_inc, &vmax, &acc_u32, &dec) },
	{ 0x0130, "vai-go-to-pos-from-act-pos-and-act-vel",
	  TAKES(&target_pos, &vmax, &acc_u32, &dec) },
	{ 0x0140, "vai-go-to-pos-from-act-pos-vel-0", TAKES(&target_pos, &vmax, &acc_u32, &dec) },
	{ 0x0150, "vai-increment-act-pos", TAKES(&pos_inc, &vmax, &acc_u32, &dec) },
	{ 0x0160, "vai-increment-act-pos-vel-0", TAKES(&pos_inc, &vmax, &acc_u32, &dec) },
	{ 0x0170, "vai-stop", TAKES(&dec) },
	{ 0x0180, "vai-go-to-pos-after-actual-command", TAKES(&target_pos, &vmax, &acc_u32, &dec) },
	{ 0x0190, "vai-go-to-analog-pos", TAKES(&vmax, &acc_u32, &dec) },
	{ 0x01a0, "vai-go-to-pos-on-rise", TAKES(&target_pos, &vmax, &acc_u32, &dec) },
	{ 0x01b0, "vai-increment-target-pos-on-rise", TAKES(&pos_inc, &vmax, &acc_u32, &dec) },
	{ 0x01c0, "vai-go-to-pos-on-fall", TAKES(&target_pos, &vmax, &acc_u32, &dec) },
	{ 0x01d0, "vai-increment-target-pos-on-fall", TAKES(&pos_inc, &vmax, &acc_u32, &dec) },
	{ 0x01e0, "vai-change-parameters-on-positive-position-transition",
	  TAKES(&transition_event_pos, &vmax, &acc_u32, &dec) },
	{ 0x01f0, "vai-change-parameters-on-negative-position-transition",
	  TAKES(&transition_event_pos, &vmax, &acc_u32, &dec) },
	{ 0x0200, "predef-vai-go-to-pos", TAKES(&target_pos) },
	{ 0x0210, "predef-vai-increment-dem-pos", TAKES(&pos_inc) },
	{ 0x0220, "predef-vai-increment-target-pos", TAKES(&pos_inc) },
	{ 0x0230, "predef-vai-go-to-pos-from-act-pos-and-act-vel", TAKES(&target_pos) },
	{ 0x0240, "predef-vai-go-to-pos-from-act-pos-vel-0", TAKES(&target_pos) },
	{ 0x0270, "predef-vai-stop", nothing },
	{ 0x0280, "predef-vai-go-to-pos-after-actual-command", TAKES(&target_pos) },
	{ 0x02a0, "predef-vai-go-to-pos-on-rise", TAKES(&target_pos) },
	{ 0x02b0, "predef-vai-increment-target-pos-on-rise", TAKES(&pos_inc) },
	{ 0x02c0, "predef-vai-go-to-pos-on-fall", TAKES(&target_pos) },
	{ 0x02d0, "predef-vai-increment-target-pos-on-fall", TAKES(&pos_inc) },
	{ 0x02e0, "predef-vai-infinite-motion-positive-direction", nothing },
	{ 0x02f0, "predef-vai-infinite-motion-negative-direction", nothing },
	{ 0x0300, "p-stream", TAKES(&pos) },
	{ 0x0310, "pv-stream", TAKES(&pos, &velocity) },
	{ 0x0320, "p-stream-configured-period", TAKES(&pos) },
	{ 0x0330, "pv-stream-configured-period", TAKES(&pos, &velocity) },
	{ 0x0340, "pva-stream", TAKES(&pos, &velocity, &acc_s32) },
	{ 0x0350, "pva-stream-configured-period", TAKES(&pos, &velocity, &acc_s32) },
	{ 0x03f0, "stop-streaming", nothing },
	{ 0x0400, "time-curve-with-default-parameters", TAKES(&curve_id) },
	{ 0x0410, "time-curve-with-default-parameters-from-act-pos", TAKES(&curve_id) },
	{ 0x0420, "time-curve-to-pos-with-default-speed", TAKES(&curve_id, &target_pos) },
	{ 0x0430, "time-curve-to-pos-with-time", TAKES(&curve_id, &target_pos, &curve_time) },
	{ 0x0440, "time-curve-with-offset-time-scale-and-amplitude-scale",
	  TAKES(&curve_id, &curve_offset, &time_scale, &amp_scale) },
	{ 0x0450, "time-curve-with-offset-time-and-amplitude-scale",
	  TAKES(&curve_id, &curve_offset, &curve_time, &amp_scale) },
	{ 0x0460, "time-curve-with-offset-time-and-amplitude-scale-on-rise",
	  TAKES(&curve_id, &curve_offset, &curve_time, &amp_scale) },
	{ 0x0470, "time-curve-with-offset-time-and-amplitude-scale-on-fall",
	  TAKES(&curve_id, &curve_offset, &curve_time, &amp_scale) },
	{ 0x04a0, "time-curve-to-pos-with-default-speed-on-rise", TAKES(&curve_id, &target_pos) },
	{ 0x04c0, "time-curve-to-pos-with-default-speed-on-fall", TAKES(&curve_id, &target_pos) },
	{ 0x04e0, "time-curve-to-pos-with-time-on-rise",
	  TAKES(&curve_id, &target_pos, &curve_time) },
	{ 0x04f0, "time-curve-to-pos-with-time-on-fall",
	  TAKES(&curve_id, &target_pos, &curve_time) },
	{ 0x0500, "modify-curve-start-address-in-ram",
	  TAKES(&curve_id, &curve_start_address_offset) },
	{ 0x0510, "modify-curve-info-block-16-bit-value-in-ram",
	  TAKES(&curve_id, &offset_in_byte, &value_s16) },
	{ 0x0520, "modify-curve-info-block-32-bit-value-in-ram",
	  TAKES(&curve_id, &offset_in_byte, &value_s32) },
	{ 0x0540, "modify-curve-data-block-32-bit-value-in-ram",
	  TAKES(&curve_id, &offset_in_byte, &curve_point_value) },
	{ 0x0550, "modify-curve-data-block-64-bit-value-in-ram",
	  TAKES(&curve_id, &offset_in_byte, &point_1, &point_2) },
	{ 0x0560, "modify-curve-data-block-96-bit-value-in-ram",
	  TAKES(&curve_id, &offset_in_byte, &point_1, &point_2, &point_3) },
	{ 0x0690, "setup-encoder-cam-on-rise-with-delay-counts",
	  TAKES(&curve_id, &curve_start_delay_count_u32) },
	{ 0x06a0, "setup-encoder-cam-on-rise-with-delay-counts-target-pos-and-length",
	  TAKES(&curve_id, &curve_start_delay_count_s32, &target_pos, &curve_length) },
	{ 0x06b0, "setup-encoder-cam-on-fall-with-delay-counts",
	  TAKES(&curve_id, &curve_start_delay_count_u32) },
	{ 0x06c0, "setup-encoder-cam-on-fall-with-delay-counts-target-pos-and-length",
	  TAKES(&curve_id, &curve_start_delay_count_s32, &target_pos, &curve_length) },
	{ 0x06d0, "setup-encoder-cam-on-rise-with-delay-counts-amplitude-scale-and-length",
	  TAKES(&curve_id, &curve_start_delay_count_s32, &amp_scale, &curve_length_in_counts) },
	{ 0x06e0, "setup-encoder-cam-on-fall-with-delay-counts-amplitude-scale-and-length",
	  TAKES(&curve_id, &curve_start_delay_count_s32, &amp_scale, &curve_length_in_counts) },
	{ 0x0700, "start-vai-encoder-position-indexing",
	  TAKES(&target_pos, &vmax, &acc_u32, &dec) },
	{ 0x0710, "start-predef-vai-encoder-position-indexing", TAKES(&target_pos) },
	{ 0x07e0, "stop-position-indexing-and-vai-go-to-pos",
	  TAKES(&target_pos, &vmax, &acc_u32, &dec) },
	{ 0x07f0, "stop-position-indexing-and-predef-vai-go-to-pos", TAKES(&target_pos) },
	{ 0x0900, "vai-16-go-to-pos", TAKES(&target_pos16, &vmax16, &acc16, &dec16) },
	{ 0x0910, "vai-16-increment-dem-pos", TAKES(&pos_inc16, &vmax16, &acc16, &dec16) },
	{ 0x0920, "vai-16-increment-target-pos", TAKES(&pos_inc16, &vmax16, &acc16, &dec16) },
	{ 0x0930, "vai-16-go-to-pos-from-act-pos-and-act-vel",
	  TAKES(&target_pos16, &vmax16, &acc16, &dec16) },
	{ 0x0940, "vai-16-go-to-pos-from-act-pos-vel-0",
	  TAKES(&target_pos16, &vmax16, &acc16, &dec16) },
	{ 0x0950, "vai-16-increment-act-pos", TAKES(&pos_inc16, &vmax16, &acc16, &dec16) },
	{ 0x0960, "vai-16-increment-act-pos-vel-0", TAKES(&pos_inc16, &vmax16, &acc16, &dec16) },
	{ 0x0970, "vai-16-stop", TAKES(&dec16) },
	{ 0x0980, "vai-16-go-to-pos-after-actual-command",
	  TAKES(&target_pos16, &vmax16, &acc16, &dec16) },
	{ 0x09a0, "vai-16-go-to-pos-on-rise", TAKES(&target_pos16, &vmax16, &acc16, &dec16) },
	{ 0x09b0, "vai-16-increment-target-pos-on-rise",
	  TAKES(&pos_inc16, &vmax16, &acc16, &dec16) },
	{ 0x09c0, "vai-16-go-to-pos-on-fall", TAKES(&target_pos16, &vmax16, &acc16, &dec16) },
	{ 0x09d0, "vai-16-increment-target-pos-on-fall",
	  TAKES(&pos_inc16, &vmax16, &acc16, &dec16) },
	{ 0x09e0, "vai-16-change-parameters-on-positive-position-transition",
	  TAKES(&transition_event_pos16, &vmax16, &acc16, &dec16) },
	{ 0x09f0, "vai-16-change-parameters-on-negative-position-transition",
	  TAKES(&transition_event_pos16, &vmax16, &acc16, &dec16) },
	{ 0x0a00, "predef-vai-16-go-to-pos", TAKES(&target_pos16) },
	{ 0x0a10, "predef-vai-16-increment-dem-pos", TAKES(&pos_inc16) },
	{ 0x0a20, "predef-vai-16-increment-target-pos", TAKES(&pos_inc16) },
	{ 0x0a30, "predef-vai-16-go-to-pos-from-act-pos-and-act-vel", TAKES(&target_pos16) },
	{ 0x0a40, "predef-vai-16-go-to-pos-from-act-pos-vel-0", TAKES(&target_pos16) },
	{ 0x0a70, "predef-vai-16-stop", nothing },
	{ 0x0a80, "predef-vai-16-go-to-pos-after-actual-command", TAKES(&target_pos16) },
	{ 0x0aa0, "predef-vai-16-go-to-pos-on-rise", TAKES(&target_pos16) },
	{ 0x0ab0, "predef-vai-16-increment-target-pos-on-rise", TAKES(&pos_inc16) },
	{ 0x0ac0, "predef-vai-16-go-to-pos-on-fall", TAKES(&target_pos16) },
	{ 0x0ad0, "predef-vai-16-increment-target-pos-on-fall", TAKES(&pos_inc16) },
	{ 0x0b00, "vai-predef-acc-go-to-pos", TAKES(&target_pos, &vmax) },
	{ 0x0b10, "vai-predef-acc-increment-dem-pos", TAKES(&pos_inc, &vmax) },
	{ 0x0b20, "vai-predef-acc-increment-target-pos", TAKES(&pos_inc, &vmax) },
	{ 0x0b30, "vai-predef-acc-go-to-pos-from-act-pos-and-act-vel", TAKES(&target_pos, &vmax) },
	{ 0x0b40, "vai-predef-acc-go-to-pos-from-act-pos-vel-0", TAKES(&target_pos, &vmax) },
	{ 0x0b80, "vai-predef-acc-go-to-pos-after-actual-command", TAKES(&target_pos, &vmax) },
	{ 0x0ba0, "vai-predef-acc-go-to-pos-on-rise", TAKES(&target_pos, &vmax) },
	{ 0x0bb0, "vai-predef-acc-increment-target-pos-on-rise", TAKES(&pos_inc, &vmax) },
	{ 0x0bc0, "vai-predef-acc-go-to-pos-on-fall", TAKES(&target_pos, &vmax) },
	{ 0x0bd0, "vai-predef-acc-increment-target-pos-on-fall", TAKES(&pos_inc, &vmax) },
	{ 0x0c00, "vai-dec-acc-go-to-pos", TAKES(&target_pos, &vmax, &acc_dec) },
	{ 0x0c10, "vai-dec-acc-increment-dem-pos", TAKES(&pos_inc, &vmax, &acc_dec) },
	{ 0x0c20, "vai-dec-acc-increment-target-pos", TAKES(&pos_inc, &vmax, &acc_dec) },
	{ 0x0c30, "vai-dec-acc-go-to-pos-from-act-pos-and-act-vel",
	  TAKES(&target_pos, &vmax, &acc_dec) },
	{ 0x0c40, "vai-dec-acc-go-to-pos-from-act-pos-vel-0", TAKES(&target_pos, &vmax, &acc_dec) },
	{ 0x0c50, "vai-dec-acc-go-to-pos-with-max-curr",
	  TAKES(&target_pos, &vmax, &acc_dec, &demand_curr_limit) },
	{ 0x0c60, "vai-dec-acc-go-to-pos-from-act-pos-and-vel-with-max-curr",
	  TAKES(&target_pos, &vmax, &acc_dec, &demand_curr_limit) },
	{ 0x0c70, "vai-dec-acc-go-to-pos-from-act-pos-and-vel-0-with-max-curr",
	  TAKES(&target_pos, &vmax, &acc_dec, &demand_curr_limit) },
	{ 0x0c80, "vai-dec-acc-go-to-pos-after-actual-command",
	  TAKES(&target_pos, &vmax, &acc_dec) },
	{ 0x0ca0, "vai-dec-acc-go-to-pos-on-rise", TAKES(&target_pos, &vmax, &acc_dec) },
	{ 0x0cb0, "vai-dec-acc-increment-target-pos-on-rise", TAKES(&pos_inc, &vmax, &acc_dec) },
	{ 0x0cc0, "vai-dec-acc-go-to-pos-on-fall", TAKES(&target_pos, &vmax, &acc_dec) },
	{ 0x0cd0, "vai-dec-acc-increment-target-pos-on-fall", TAKES(&pos_inc, &vmax, &acc_dec) },
	{ 0x0d00, "vai-increment-captured-pos", TAKES(&captured_pos_inc, &vmax, &acc_u32, &dec) },
	{ 0x0d10, "vai-16-dec-acc-go-to-pos", TAKES(&target_pos16, &vmax16, &acc_dec16) },
	{ 0x0d40, "vai-go-to-cmd-tab-var1-pos", TAKES(&vmax, &acc_u32, &dec) },
	{ 0x0d50, "vai-go-to-cmd-tab-var2-pos", TAKES(&vmax, &acc_u32, &dec) },
	{ 0x0d60, "vai-go-to-cmd-tab-var1-pos-from-act-pos-and-act-vel",
	  TAKES(&vmax, &acc_u32, &dec) },
	{ 0x0d70, "vai-go-to-cmd-tab-var2-pos-from-act-pos-and-act-vel",
	  TAKES(&vmax, &acc_u32, &dec) },
	{ 0x0de0, "vai-start-trig-rise-config-vai-command", nothing },
	{ 0x0df0, "vai-start-trig-fall-config-vai-command", nothing },
	{ 0x0e00, "sin-va-go-to-pos", TAKES(&target_pos, &vmax, &acc_u32) },
	{ 0x0e10, "sin-va-increment-demand-pos", TAKES(&pos_inc, &vmax, &acc_u32) },
	{ 0x0e40, "sin-va-go-to-pos-from-actual-pos", TAKES(&target_pos, &vmax, &acc_u32) },
	{ 0x0e60, "sin-va-increment-actual-pos", TAKES(&pos_inc, &vmax, &acc_u32) },
	{ 0x0e80, "sin-va-go-to-pos-after-actual-command", TAKES(&target_pos, &vmax, &acc_u32) },
	{ 0x0e90, "sin-va-go-to-analog-pos", TAKES(&vmax, &acc_u32) },
	{ 0x0ea0, "sin-va-go-to-pos-on-rise", TAKES(&target_pos, &vmax, &acc_u32) },
	{ 0x0eb0, "sin-va-increment-demand-pos-on-rise", TAKES(&pos_inc, &vmax, &acc_u32) },
	{ 0x0ec0, "sin-va-go-to-pos-on-fall", TAKES(&target_pos, &vmax, &acc_u32) },
	{ 0x0ed0, "sin-va-increment-demand-pos-on-fall", TAKES(&pos_inc, &vmax, &acc_u32) },
	{ 0x0f00, "bestehorn-vaj-go-to-pos", TAKES(&target_pos, &vmax, &acc_u32, &jerk) },
	{ 0x0f10, "bestehorn-vaj-increment-demand-pos", TAKES(&pos_inc, &vmax, &acc_u32, &jerk) },
	{ 0x0f40, "bestehorn-vaj-go-to-pos-from-actual-pos",
	  TAKES(&target_pos, &vmax, &acc_u32, &jerk) },
	{ 0x0f60, "bestehorn-vaj-increment-actual-pos", TAKES(&pos_inc, &vmax, &acc_u32, &jerk) },
	{ 0x0f80, "bestehorn-vaj-go-to-pos-after-actual-command",
	  TAKES(&target_pos, &vmax, &acc_u32, &jerk) },
	{ 0x0f90, "bestehorn-vaj-go-to-analog-pos", TAKES(&vmax, &acc_u32, &jerk) },
	{ 0x0fa0, "bestehorn-vaj-go-to-pos-on-rise", TAKES(&target_pos, &vmax, &acc_u32, &jerk) },
	{ 0x0fb0, "bestehorn-vaj-increment-demand-pos-on-rise",
	  TAKES(&pos_inc, &vmax, &acc_u32, &jerk) },
	{ 0x0fc0, "bestehorn-vaj-go-to-pos-on-fall", TAKES(&target_pos, &vmax, &acc_u32, &jerk) },
	{ 0x0fd0, "bestehorn-vaj-increment-demand-pos-on-fall",
	  TAKES(&pos_inc, &vmax, &acc_u32, &jerk) },
	{ 0x1000, "encoder-cam-enable", nothing },
	{ 0x1010, "encoder-cam-disable", nothing },
	{ 0x1020, "encoder-cam-go-to-sync-pos", nothing },
	{ 0x1040, "encoder-cam-set-value", TAKES(&counter_value) },
	{ 0x1100, "encoder-cam-1-define-curve-with-default-parameters",
	  TAKES(&curve_id, &curve_start_count) },
	{ 0x1110, "encoder-cam-1-define-curve-from-act-pos", TAKES(&curve_id, &curve_start_count) },
	{ 0x1120, "encoder-cam-1-define-curve-to-pos",
	  TAKES(&curve_id, &curve_start_count, &target_pos) },
	{ 0x1130, "encoder-cam-1-define-curve-from-pos-to-pos-in-counts",
	  TAKES(&curve_id, &curve_start_count, &start_pos, &target_pos, &cam_length_in_counts) },
	{ 0x1140, "encoder-cam-1-define-curve-to-pos-in-counts",
	  TAKES(&curve_id, &curve_start_count, &target_pos, &cam_length_in_counts) },
	{ 0x1150, "encoder-cam-1-define-curve-with-amplitude-scale-in-counts",
	  TAKES(&curve_id, &curve_start_count, &amp_scale, &cam_length_in_counts) },
	{ 0x1160, "encoder-cam-1-enable", nothing },
	{ 0x1170, "encoder-cam-1-disable", nothing },
	{ 0x1180, "encoder-cam-1-change-amplitude-scale-and-length",
	  TAKES(&amp_scale, &cam_length_in_counts) },
	{ 0x1200, "encoder-cam-2-define-curve-with-default-parameters",
	  TAKES(&curve_id, &curve_start_count) },
	{ 0x1210, "encoder-cam-2-define-curve-from-act-pos", TAKES(&curve_id, &curve_start_count) },
	{ 0x1220, "encoder-cam-2-define-curve-to-pos",
	  TAKES(&curve_id, &curve_start_count, &target_pos) },
	{ 0x1230, "encoder-cam-2-define-curve-from-pos-to-pos-in-counts",
	  TAKES(&curve_id, &curve_start_count, &start_pos, &target_pos, &cam_length_in_counts) },
	{ 0x1240, "encoder-cam-2-define-curve-to-pos-in-counts",
	  TAKES(&curve_id, &curve_start_count, &target_pos, &cam_length_in_counts) },
	{ 0x1250, "encoder-cam-2-define-curve-with-amplitude-scale-in-counts",
	  TAKES(&curve_id, &curve_start_count, &amp_scale, &cam_length_in_counts) },
	{ 0x1260, "encoder-cam-2-enable", nothing },
	{ 0x1270, "encoder-cam-2-disable", nothing },
	{ 0x1280, "encoder-cam-2-change-amplitude-scale-and-length",
	  TAKES(&amp_scale, &cam_length_in_counts) },
	{ 0x2000, "start-command-table-command", TAKES(&entry) },
	{ 0x2010, "start-command-table-command-on-rise", TAKES(&entry) },
	{ 0x2020, "start-command-table-command-on-fall", TAKES(&entry) },
	{ 0x2080, "modify-command-table-16-bit-parameter-in-ram",
	  TAKES(&entry, &parameter_offset, &parameter_value_s16) },
	{ 0x2090, "modify-command-table-32-bit-parameter-in-ram",
	  TAKES(&entry, &parameter_offset, &parameter_value_s32) },
	{ 0x2100, "wait-time", TAKES(&wait_time) },
	{ 0x2110, "wait-until-motion-finished", nothing },
	{ 0x2120, "wait-until-in-target-position", nothing },
	{ 0x2130, "wait-until-rising-trigger-event", nothing },
	{ 0x2140, "wait-until-falling-trigger-event", nothing },
	{ 0x2200, "wait-until-demand-position-greater-than", TAKES(&dem_pos) },
	{ 0x2210, "wait-until-demand-position-less-than", TAKES(&dem_pos) },
	{ 0x2220, "wait-until-actual-position-greater-than", TAKES(&act_pos) },
	{ 0x2230, "wait-until-actual-position-less-than", TAKES(&act_pos) },
	{ 0x2240, "wait-until-difference-position-greater-than", TAKES(&diff_pos) },
	{ 0x2250, "wait-until-difference-position-less-than", TAKES(&diff_pos) },
	{ 0x2260, "wait-until-difference-position-unsigned-greater-than", TAKES(&diff_pos) },
	{ 0x2270, "wait-until-difference-position-unsigned-less-than", TAKES(&diff_pos) },
	{ 0x2280, "wait-until-demand-velocity-greater-than", TAKES(&dem_vel) },
	{ 0x2290, "wait-until-demand-velocity-less-than", TAKES(&dem_vel) },
	{ 0x22a0, "wait-until-actual-velocity-greater-than", TAKES(&act_vel) },
	{ 0x22b0, "wait-until-actual-velocity-less-than", TAKES(&act_vel) },
	{ 0x22e0, "wait-until-current-greater-than", TAKES(&current) },
	{ 0x22f0, "wait-until-current-less-than", TAKES(&current) },
	{ 0x2400, "set-cmd-table-var-1-to", TAKES(&set_value) },
	{ 0x2410, "add-to-cmd-table-var-1", TAKES(&add_value) },
	{ 0x2420, "set-cmd-table-var-2-to", TAKES(&set_value) },
	{ 0x2430, "add-to-cmd-table-var-2", TAKES(&add_value) },
	{ 0x2480, "write-cmd-table-var-1-to-upid-ram-value", TAKES(&upid) },
	{ 0x2490, "write-cmd-table-var-2-to-upid-ram-value", TAKES(&upid) },
	{ 0x24c0, "write-upid-ram-value-to-cmd-table-var-1", TAKES(&upid) },
	{ 0x24d0, "write-upid-ram-value-to-cmd-table-var-2", TAKES(&upid) },
	{ 0x2500, "if-cmd-table-var-1-less-than",
	  TAKES(&condition_value_s32, &goto_true, &goto_false) },
	{ 0x2510, "if-cmd-table-var-1-greater-than",
	  TAKES(&condition_value_s32, &goto_true, &goto_false) },
	{ 0x2520, "if-cmd-table-var-2-less-than",
	  TAKES(&condition_value_s32, &goto_true, &goto_false) },
	{ 0x2530, "if-cmd-table-var-2-greater-than",
	  TAKES(&condition_value_s32, &goto_true, &goto_false) },
	{ 0x2580, "if-demand-position-less-than",
	  TAKES(&condition_value_s32, &goto_true, &goto_false) },
	{ 0x2590, "if-demand-position-greater-than",
	  TAKES(&condition_value_s32, &goto_true, &goto_false) },
	{ 0x25a0, "if-actual-position-less-than",
	  TAKES(&condition_value_s32, &goto_true, &goto_false) },
	{ 0x25b0, "if-actual-position-greater-than",
	  TAKES(&condition_value_s32, &goto_true, &goto_false) },
	{ 0x25c0, "if-difference-position-less-than",
	  TAKES(&condition_value_s32, &goto_true, &goto_false) },
	{ 0x25d0, "if-difference-position-greater-than",
	  TAKES(&condition_value_s32, &goto_true, &goto_false) },
	{ 0x25e0, "if-current-less-than", TAKES(&condition_value_s32, &goto_true, &goto_false) },
	{ 0x25f0, "if-current-greater-than", TAKES(&condition_value_s32, &goto_true, &goto_false) },
	{ 0x2600, "if-analog-val-on-x4-4-less-than",
	  TAKES(&condition_value_s32, &goto_true, &goto_false) },
	{ 0x2620, "if-masked-x4-input-value-equal-than",
	  TAKES(&x4_bit_mask, &condition_value_u16, &goto_true, &goto_false) },
	{ 0x2630, "if-masked-x6-input-value-equal-than",
	  TAKES(&x6_bit_mask, &condition_value_u16, &goto_true, &goto_false) },
	{ 0x2640, "if-masked-status-word-equal-than",
	  TAKES(&status_word_bit_mask, &condition_value_u16, &goto_true, &goto_false) },
	{ 0x2650, "if-masked-warn-word-equal-than",
	  TAKES(&warn_word_bit_mask, &condition_value_u16, &goto_true, &goto_false) },
	{ 0x2660, "if-cam-counts-less-than", TAKES(&condition_value_s32, &goto_true, &goto_false) },
	{ 0x3040, "encoder-winding-stop-adaptation", nothing },
	{ 0x3050, "encoder-winding-restart-adaptation", nothing },
	{ 0x3100, "encoder-curve-winding-start-with-default-parameters", TAKES(&curve_id) },
	{ 0x3110, "encoder-curve-winding-start-with-default-parameters-at-revolutions",
	  TAKES(&curve_id, &revolution_counts_to_start) },
	{ 0x3800, "vai-go-to-pos-with-higher-force-ctrl-limit",
	  TAKES(&target_pos, &vmax, &acc_u32, &force_limit_u16) },
	{ 0x3810, "vai-go-to-pos-from-act-pos-and-reset-force-control",
	  TAKES(&target_pos, &vmax, &acc_u32, &dec) },
	{ 0x3820, "force-ctrl-change-target-force", TAKES(&target_force) },
	{ 0x3830, "vai-go-to-pos-with-higher-force-ctrl-limit-and-target-force",
	  TAKES(&target_pos, &vmax, &acc_u32, &force_limit_s16, &target_force) },
	{ 0x3840, "vai-go-to-pos-with-lower-force-ctrl-limit",
	  TAKES(&target_pos, &vmax, &acc_u32, &force_limit_s16) },
	{ 0x3850, "vai-go-to-pos-with-lower-force-ctrl-limit-and-target-force",
	  TAKES(&target_pos, &vmax, &acc_u32, &force_limit_s16, &target_force) },
	{ 0x3860, "vai-go-to-pos-from-act-pos-and-reset-force-control-set-i",
	  TAKES(&target_pos, &vmax, &acc_u32, &dec) },
	{ 0x3870, "vai-increment-act-pos-and-reset-force-control-set-i",
	  TAKES(&pos_inc, &vmax, &acc_u32, &dec) },
	{ 0x3900, "current-command-mode", TAKES(&demand_current) },
	{ 0x39f0, "change-to-position-controlled-mode", nothing },
};

const size_t linmot_command_count = LENGTH(linmot_commands);
