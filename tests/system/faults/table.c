// SPDX-License-Identifier: GPL-2.0-or-later
/* The faults. docs/stopping.md has a line for each name. */
#include "faults.h"

#define OWNER_GONE "^x: stopped: its owner closed the device or died"
#define WATCHDOG   "^x: stopped: the watchdog expired"
#define BAD_COMMIT "^x: stopped: its owner wrote a bad commit"
#define LOST	   "^x: lost: "
#define NO_CARRIER "^bus tested: .*no carrier"
#define NO_LINK	   "^bus tested: .*does not exist"

/* What a transfer to the drive before has left. */
#define OTHER_JOURNAL "^x: .*unfinished change of curves on another drive"
/* Its twin has confirmed writes that it was too slow for. */
#define HALF_MAPPED "^x: (error D5h|reports emergency 1000h)"

#define BLOCK_QUEUE(mtu) "tc qdisc add dev link0 root tbf rate 8bit limit 160 burst " #mtu

#define HEAL_SIM .heal = { sim, "heal" }
/* A drive's frames are spoilt, but not for long enough to lose it. */
#define RIDES_OUT(fault) \
	.inject = { spoil_some, fault }, HEAL_SIM, .flags = SPOILS_FRAMES | SKIPS_CYCLES

const struct row rows[] = {
	/* The owner */
	{ "owner-killed", .inject = { kill_owner }, .limit = AT_ONCE, .flags = TRANSFER_SURVIVES,
	  .journal = OWNER_GONE },
	{ "owner-killed-with-queue", .prepare = { order_owner, "queue ahead" },
	  .inject = { kill_owner }, .limit = AT_ONCE, .flags = TRANSFER_SURVIVES,
	  .journal = OWNER_GONE },
	{ "owner-stopped", .inject = { signal_owner, "STOP" }, .heal = { signal_owner, "CONT" },
	  .limit = AFTER_WATCHDOG, .flags = TRANSFER_SURVIVES, .journal = WATCHDOG },
	{ "owner-closes", .inject = { order_owner, "close" }, .limit = AT_ONCE,
	  .flags = TRANSFER_SURVIVES, .journal = OWNER_GONE },
	{ "owner-dies-in-commit", .inject = { order_owner, "die in a commit" }, .limit = AT_ONCE,
	  .flags = TRANSFER_SURVIVES, .journal = OWNER_GONE },
	{ "owner-child-exits", .inject = { order_owner, "fork and wait" },
	  .flags = TRANSFER_SURVIVES },
	{ "owner-leaves-child", .inject = { order_owner, "fork and die" }, .limit = AT_ONCE,
	  .flags = TRANSFER_SURVIVES, .journal = OWNER_GONE },
	{ "owner-writes-garbage", .inject = { order_owner, "write garbage" }, .limit = AT_ONCE,
	  .flags = TRANSFER_SURVIVES, .journal = BAD_COMMIT },
	{ "owner-writes-zeros", .inject = { order_owner, "write zeros" }, .limit = AT_ONCE,
	  .flags = TRANSFER_SURVIVES, .journal = BAD_COMMIT },

	/* The daemon and its clients */
	{ "daemon-killed", .inject = { signal_daemon, "KILL" }, .heal = { shell, "restart_daemon" },
	  .flags = ENDS_DAEMON },
	{ "daemon-terminated", .inject = { signal_daemon, "TERM" },
	  .heal = { shell, "restart_daemon" }, .flags = ENDS_DAEMON },
	{ "daemon-stopped", .inject = { signal_daemon, "STOP" }, .heal = { signal_daemon, "CONT" },
	  .flags = TRANSFER_SURVIVES },
	{ "daemon-killed-in-move", .inject = { signal_daemon, "KILL" },
	  .heal = { shell, "restart_daemon" }, .limit = AT_ONCE, .flags = BY_DBUS | ENDS_DAEMON,
	  .journal = OWNER_GONE },
	{ "daemon-stopped-in-move", .inject = { signal_daemon, "STOP" },
	  .heal = { signal_daemon, "CONT" }, .limit = AFTER_WATCHDOG, .flags = BY_DBUS,
	  .journal = WATCHDOG },
	{ "broker-restarted", .inject = { shell, "stop_dbus" }, .heal = { shell, "start_dbus" },
	  .journal = "broker is gone" },
	{ "broker-restarted-in-move", .inject = { shell, "stop_dbus" },
	  .heal = { shell, "start_dbus" }, .limit = AFTER_CANCEL, .flags = BY_DBUS | HOLDS,
	  .journal = "broker is gone" },
	{ "client-killed-in-move", .inject = { kill_client, "mover" }, .limit = AFTER_CANCEL,
	  .flags = BY_DBUS | HOLDS | MOVE_ONLY },
	{ "client-killed-in-job", .inject = { kill_client, "transfer" }, .flags = TRANSFER_ONLY },

	/* The drive */
	{ "drive-power-cycled", .inject = { sim, "power-cycle" }, .limit = AT_ONCE, .flags = WIPES,
	  .journal = LOST },
	{ "drive-powered-off", .inject = { sim, "power-off" }, .heal = { sim, "power-on" },
	  .limit = AT_ONCE, .flags = WIPES, .journal = LOST "it went silent" },
	{ "drive-swapped", .inject = { shell, "swap_victim 1" },
	  .restore = { shell, "swap_victim 0" }, .limit = AT_ONCE, .flags = WIPES, .journal = LOST,
	  .also = OTHER_JOURNAL },
	{ "drive-error", .inject = { sim, "error 0x0b" }, .limit = AT_ONCE,
	  .flags = TRANSFER_SURVIVES, .journal = "^x: error 0Bh" },
	{ "drive-silent", .inject = { sim, "fault silent" }, HEAL_SIM, .limit = AFTER_DETECTION,
	  .flags = SPOILS_FRAMES, .journal = LOST "it went silent" },
	{ "drive-unplugged", .inject = { sim, "fault unplug" }, HEAL_SIM,
	  .limit = AFTER_SUPERVISION, .flags = SPOILS_FRAMES, .journal = LOST "it went silent" },
	{ "drive-slow", .inject = { sim, "fault slow delay=200ms" }, HEAL_SIM,
	  .flags = TRANSFER_ONLY | TRANSFER_SURVIVES },
	{ "drive-answers-wrongly", .inject = { sim, "fault wrong-answer count=2" }, HEAL_SIM,
	  .flags = TRANSFER_ONLY | SPOILS_FRAMES },
	{ "drive-stores-wrongly", .inject = { sim, "fault wrong-value count=1" },
	  .heal = { heal_after_transfer }, .flags = TRANSFER_ONLY | TRANSFER_FAILS },
	{ "drive-deaf", .prepare = { sim, "fault deaf" }, .inject = { kill_owner }, HEAL_SIM,
	  .limit = AFTER_STOP_TIMEOUT, .journal = "^x: .*IGNORED THE STOP", .also = OWNER_GONE,
	  .kernel_log = "x ignored the stop" },
	{ "drive-deaf-removed", .prepare = { sim, "fault deaf" },
	  .inject = { shell, "reload_without 'drive x'" },
	  .heal = { shell, "linmot-sim ctl x heal; reload_without" }, .limit = AFTER_STOP_TIMEOUT,
	  .flags = MOVE_ONLY | EXCUSED, .journal = "^removing drive x",
	  .kernel_log = "x ignored the stop" },
	{ "drive-twin", ON(POWERLINK) | ON(CANOPEN), .inject = { sim, "fault twin" }, HEAL_SIM,
	  .limit = AFTER_DISCOVERY, .flags = EXCUSED, .journal = "duplicate",
	  .also = LOST "it restarted|" OTHER_JOURNAL "|" HALF_MAPPED },
	/* A connection is to one MAC address, so a twin matters only at the next start. */
	{ "drive-twin", ON(PROFINET), .inject = { shell, "add_namesake" }, HEAL_SIM,
	  .limit = AT_ONCE, .flags = WIPES, .journal = "two devices are called x", .also = LOST },
	/* The newcomer fails its own check, and stays off. A drive's reports are logged 5 s apart. */
	{ "drive-twin", ON(DEVICENET), .inject = { sim, "fault twin" }, HEAL_SIM,
	  .restore = { wait_seconds, "5" }, .journal = "two devices have its address" },
	/* The drive refuses a second connection. */
	{ "second-master", ON(DEVICENET) | ON(PROFINET), .inject = { sim, "fault second-master" },
	  HEAL_SIM },
	{ "second-master", ON(POWERLINK) | ON(CANOPEN), .inject = { sim, "fault second-master" },
	  HEAL_SIM, .limit = AFTER_DETECTION, .reach = REACH_BUS, .journal = "another master" },

	/* The link */
	{ "link-down", .inject = { client_run, "ip link set link0 down" },
	  .heal = { client_run, "ip link set link0 up" }, .limit = AFTER_SUPERVISION,
	  .reach = REACH_BUS, .journal = NO_CARRIER },
	{ "link-carrier-lost", .inject = { client_run, "ip link set link0-sim down" },
	  .heal = { client_run, "ip link set link0-sim up" }, .limit = AFTER_SUPERVISION,
	  .reach = REACH_BUS, .journal = NO_CARRIER },
	{ "link-renamed", .inject = { client_run, "ip link set link0 name other0" },
	  .heal = { client_run, "ip link set other0 name link0" }, .flags = TRANSFER_SURVIVES },
	{ "link-moved", .inject = { shell, "move_link_away" }, .heal = { shell, "move_link_back" },
	  .limit = AFTER_SUPERVISION, .reach = REACH_BUS, .journal = NO_LINK, .also = NO_CARRIER },
	{ "link-removed", .inject = { client_run, "ip link delete link0" },
	  .heal = { shell, "replace_link" }, .limit = AFTER_SUPERVISION, .reach = REACH_BUS,
	  .flags = WIPES, .journal = NO_LINK, .also = NO_CARRIER },
	{ "frames-lost", RIDES_OUT("lose") },
	{ "frames-doubled", .inject = { sim, "fault double" }, HEAL_SIM,
	  .flags = SPOILS_FRAMES | SKIPS_CYCLES },
	{ "frames-late", RIDES_OUT("late") },
	{ "frames-reordered", RIDES_OUT("reorder") },
	{ "frames-cut", RIDES_OUT("cut"), .also = "^x: reports " },
	{ "foreign-flood", .inject = { sim, "fault flood rate=2000" }, HEAL_SIM,
	  .flags = TRANSFER_SURVIVES },
	{ "can-error-frames", ON_CAN, .inject = { sim, "set error-frames=8" },
	  .flags = TRANSFER_SURVIVES },
	{ "can-bus-off", ON_CAN, .inject = { sim, "set bus-off=100ms" }, .limit = AFTER_SUPERVISION,
	  .reach = REACH_BUS, .journal = "^bus tested: .*bus-off" },
	{ "queue-full", ON_ETHERNET, .inject = { client_run, BLOCK_QUEUE(1600) },
	  .heal = { shell, "free_queue" }, .flags = TRANSFER_SURVIVES },
	{ "queue-full", ON_CAN, .inject = { client_run, BLOCK_QUEUE(80) },
	  .heal = { shell, "free_queue" }, .limit = AFTER_DETECTION, .reach = REACH_BUS,
	  .journal = NO_CARRIER },

	/* The host */
	{ "cycle-late", .inject = { stall_bus, "2" }, .reach = REACH_BUS,
	  .flags = SKIPS_CYCLES | MUST_SKIP | TRANSFER_SURVIVES },
	{ "cycle-stalled", .inject = { stall_bus }, .heal = { resume_bus },
	  .limit = AFTER_SUPERVISION, .reach = REACH_BUS,
	  .journal = "^x: .*host (had just stalled|was late)",
	  .also = "^[xy]: (lost: |stopped: the watchdog)" },
	{ "clock-stepped", .inject = { step_clock, "3600" }, .heal = { step_clock, "-3600" },
	  .flags = TRANSFER_SURVIVES },
	{ "allocations-fail", .inject = { fail_allocations, "20" },
	  .heal = { fail_allocations, "0" }, .limit = AFTER_DETECTION, .reach = REACH_BUS,
	  .flags = MAY_RUN_ON | SKIPS_CYCLES, .also = "",
	  .kernel_also = "socket: no more sockets" },
	{ "others-come-and-go", .inject = { shell, "come_and_go" }, .flags = TRANSFER_SURVIVES,
	  .also = "third|fourth|spare" },
	{ "drive-removed", .inject = { shell, "reload_without 'drive x'" },
	  .heal = { shell, "reload_without" }, .limit = AFTER_CANCEL,
	  .journal = "^removing drive x" },
	{ "module-in-use", .inject = { shell, "! rmmod linmot" }, .flags = TRANSFER_SURVIVES },
	{ "module-unloaded", .inject = { unload_module }, .heal = { shell, "load_module" },
	  .limit = AT_ONCE, .reach = REACH_HOST, .journal = "module was unloaded",
	  .also = "^[xyz]: stopped: " },
	{},
};
