# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
add_vcan can1
start_sim devicenet can1 --priority=58 dn1:1:E1100

configure <<END
[bus devicenet]
protocol = devicenet
interface = can1
bitrate = 500k
cycle = 10ms
priority = 60

[drive dn1]
bus = devicenet
node = 1
monitoring = actual_position demand_position demand_current

END
demo_drives+=(dn1)
