# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
add_veth pn0
start_sim profinet pn0-sim --priority=68 pn1:1:E1250

configure <<END
[bus profinet]
protocol = profinet
interface = pn0
cycle = 1ms
priority = 69
address = 192.168.0.1/24

[drive pn1]
bus = profinet
address = 192.168.0.11
gsdml = $LINMOT_TOP/tests/sim/profinet/GSDML-linmot-sim.xml
parameter_order = not-reversed

END
demo_drives+=(pn1)
