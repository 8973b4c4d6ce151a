#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The rig itself: a rig that cannot fail would let every other test pass.
. "$(dirname "$0")/lib.sh"

vm() {
	"$LINMOT_TOP/tests/vm/run" --no-build --timeout 120 "$@"
}

# shellcheck disable=SC2016 # The guest expands it.
host_test_output_and_status_come_back() {
	local status=0

	vm -- sh -c 'echo "$1"; echo err >&2; exit 3' sh "it's  \$here" >"$SHARE/out" 2>"$SHARE/err" ||
		status=$?
	assert_eq $status 3 status
	assert_eq "$(<"$SHARE/out")" "it's  \$here"
	assert_eq "$(<"$SHARE/err")" err
}

host_test_only_a_shared_folder_reaches_the_host() {
	mkdir "$SHARE/shared"
	echo host >"$SHARE/private"
	vm --share "$SHARE/shared" -- \
		sh -c "cd $SHARE && echo guest >>private && cp private shared/copy"
	assert_eq "$(<"$SHARE/private")" host
	assert_eq "$(<"$SHARE/shared/copy")" $'host\nguest'
}

host_test_a_kernel_warning_fails_the_run() {
	assert_fails 'kernel reported' vm -- sh -c 'echo "<4>WARNING: CPU: 0 PID: 1" >/dev/kmsg'
}

host_test_a_hung_guest_is_ended() {
	assert_fails 'still running after 2 s' vm --real-clock --timeout 2 -- sleep 1000
}

host_test_failed_cases_are_counted() {
	cat >"$SHARE/sample.sh" <<-END
		. "$LINMOT_TOP/tests/system/lib.sh"
		test_passes() { assert_near -1.5 -1 0.5; }
		test_command_fails() { false; true; }
		test_pipe_fails() { false | true; true; }
		test_number_is_off() { assert_near 1.6 1 0.5; }
		test_number_is_missing() { assert_between '' 0 1; }
		test_skips() { skip 'no reason'; }
		run_tests "\$@"
	END
	LINMOT_NO_BUILD=1 assert_fails '1 passed, 4 failed, 1 skipped$' bash "$SHARE/sample.sh"
}

run_tests "$@"
