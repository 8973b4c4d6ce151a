# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# What the motion tests share: two drives x and y, a DS402 drive d, and checks at the drive's end.
# shellcheck source=lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"
# shellcheck source=lib-resident.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib-resident.sh"

# start_axes CYCLE
start_axes() {
	go_resident
	add_veth plk0
	start_sim powerlink plk0-sim x:1:C1250,fast y:2:E1250,fast d:3:C1250,fast,ds402
	configure <<-END
		[bus plk]
		protocol = powerlink
		interface = plk0
		cycle = $1

		[drive x]
		bus = plk
		node = 1
		write_upids = 0x13A6

		[drive y]
		bus = plk
		node = 2

		[drive d]
		bus = plk
		node = 3
		profile = ds402
	END
	start_daemon
	wait_online x y d
}

# assert_sim DRIVE KEY VALUE
assert_sim() {
	assert_prints "$3" sim "$1" show "$2"
}

# assert_at DRIVE MM
assert_at() {
	assert_sim "$1" position_mm "$(printf %.4f "$2")"
}

# make_ready DRIVE...: enabled and homed at 0 mm, with the simulator's counts at zero.
make_ready() {
	local drive

	uses "$@"
	for drive; do
		linmotctl enable "$drive"
		linmotctl home "$drive"
		sim "$drive" mark
	done
}

# uses DRIVE...: they are switched off after the case.
uses() {
	printf '%s ' "$@" >>/tmp/used
}

release() {
	local drive drives=()

	[ ! -s /tmp/used ] || read -ra drives </tmp/used || true
	: >/tmp/used
	for drive in "${drives[@]}"; do
		linmotctl disable "$drive"
	done
}

after_each() {
	release
}

# in_background COMMAND...: sets $job. Without a terminal, bash would have it ignore SIGINT.
in_background() {
	env --default-signal=INT "$@" >/tmp/job.out 2>&1 &
	job=$!
}

# start_move DRIVE: a slow move to 200 mm, as $job, that is under way.
start_move() {
	in_background linmotctl move "$1" 200mm 50mm/s
	sim "$1" wait 'position_mm>1'
}

# assert_job_fails REGEX
assert_job_fails() {
	if wait "$job"; then
		fail "the job succeeded: $(</tmp/job.out)"
	fi
	assert_match "$(</tmp/job.out)" "$1"
}

# assert_stands DRIVE: it is at rest, and stays so.
assert_stands() {
	local before

	before=$(sim "$1" show moving travel_mm)
	assert_match "$before" ^false
	sleep 0.05
	assert_eq "$(sim "$1" show moving travel_mm)" "$before"
}

# write_trajectory FILE STEP-MS DURATION-MS: a half cosine from 0 to 20 mm, with its derivatives.
write_trajectory() {
	awk -v step="$2" -v total="$3" 'BEGIN {
		print "time_ms,position_mm,velocity_m_s,acceleration_m_s2"
		w = atan2(0, -1) / total
		for (t = 0; t <= total; t += step)
			printf "%g,%.4f,%.6f,%.5f\n", t, 10 - 10 * cos(w * t), 10 * w * sin(w * t),
				10000 * w * w * cos(w * t)
	}' >"$1"
}
