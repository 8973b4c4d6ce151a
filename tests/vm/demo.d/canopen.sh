# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
add_vcan can0
start_sim canopen can0 --priority=58 co1:1:E1100 co2:2:B1100 co3:3:SG5

configure <<END
[bus canopen]
protocol = canopen
interface = can0
bitrate = 500k
cycle = 10ms
priority = 60

[drive co1]
bus = canopen
node = 1

[drive co2]
bus = canopen
node = 2

[drive co3]
bus = canopen
node = 3
error_control = heartbeat

END
demo_drives+=(co1 co2 co3)
