# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
add_veth plk0
start_sim powerlink plk0-sim --priority=78 plk1:1:C1250 plk2:2:E1250 plk3:3:C1250,ds402

configure <<END
[bus powerlink]
protocol = powerlink
interface = plk0
cycle = 200us

[drive plk1]
bus = powerlink
node = 1

[drive plk2]
bus = powerlink
node = 2

[drive plk3]
bus = powerlink
node = 3
profile = ds402

END
demo_drives+=(plk1 plk2 plk3)
