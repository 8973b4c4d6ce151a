// SPDX-License-Identifier: GPL-2.0-or-later
#include <fnmatch.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "faults.h"

#define RUNNER_PRIORITY 75
#define ROWS_MAX	128
#define CASE_NAME_SIZE	64
#define RARELY		8
#define PROGRESS_EVERY	50
#define EXIT_USAGE	2

static const char usage[] =
	"Usage: fault-run list\n"
	"       fault-run table RIG SUPERVISION GLOB...\n"
	"       fault-run random RIG SUPERVISION COUNT SEED\n"
	"A GLOB picks from the cases ROW/move and ROW/transfer. SUPERVISION is in cycles.\n";

struct rig rig = { .seed = 1 };
const char *const drive_names[DRIVES] = { "x", "y", "z" };

static int read_rig(char **args)
{
	rig.name = args[0];
	rig.ds402 = strstr(rig.name, "ds402");
	rig.supervision_cycles = strtoul(args[1], NULL, 10);
	for (int i = DRIVES - 1; i >= VICTIM; i--) {
		const struct linmot_header *header;
		struct linmot_drive *drive;
		int err = linmot_drive_open(drive_names[i], 0, &drive);

		if (err)
			return fail("cannot open %s: %s", drive_names[i], strerror(-err));
		header = linmot_drive_header(drive);
		rig.cycle_ns[i] = header->cycle_ns;
		rig.protocol = header->protocol;
		rig.watchdog_cycles = header->watchdog_cycles;
		linmot_drive_close(drive);
	}
	return 0;
}

static bool suits_kernel(const struct row *row)
{
	return !(row->flags & NEEDS_QEMU) || strcmp(getenv("LINMOT_KERNEL") ?: "", "uml") != 0;
}

static bool applies(const struct row *row, bool with_transfer)
{
	return (!row->buses || row->buses & 1U << rig.protocol) &&
	       !(row->flags & NATIVE_ONLY && rig.ds402) &&
	       !(row->flags & (with_transfer ? MOVE_ONLY : TRANSFER_ONLY));
}

static const char *case_name(char name[CASE_NAME_SIZE], const struct row *row, bool with_transfer)
{
	snprintf(name, CASE_NAME_SIZE, "%s/%s", row->name, with_transfer ? "transfer" : "move");
	return name;
}

static void explain_failure(void)
{
	printf("#   %s\n", failure_take());
	logs_print();
}

static void print_cycles(const struct row *row, const struct verdict *verdict)
{
	if (verdict->limit)
		printf("# %s %s: stopped in %u of %u cycles\n", rig.name, row->name,
		       verdict->cycles, verdict->limit);
}

static void run_case(const struct row *row, bool with_transfer, char **globs)
{
	char name[CASE_NAME_SIZE];
	struct verdict verdict;

	case_name(name, row, with_transfer);
	while (*globs && fnmatch(*globs, name, 0))
		globs++;
	if (!*globs || !applies(row, with_transfer))
		return;

	if (!suits_kernel(row)) {
		printf("# %s %s has not run: it needs QEMU, as in faults-qemu.sh\n", rig.name,
		       name);
	} else if (!step_is_possible(&row->inject)) {
		printf("ok - %s %s # SKIP this kernel cannot inject it\n", rig.name, name);
	} else if (trial_run(row, with_transfer, &verdict)) {
		printf("not ok - %s %s\n", rig.name, name);
		explain_failure();
		trial_recover();
	} else {
		printf("ok - %s %s\n", rig.name, name);
		print_cycles(row, &verdict);
		if (getenv("LINMOT_VERBOSE"))
			logs_print();
	}
}

static bool names_a_case(const char *glob)
{
	char name[CASE_NAME_SIZE];

	for (const struct row *row = rows; row->name; row++)
		if (!fnmatch(glob, case_name(name, row, false), 0) ||
		    !fnmatch(glob, case_name(name, row, true), 0))
			return true;
	return false;
}

static void run_table(char **globs)
{
	for (char **glob = globs; *glob; glob++)
		if (!names_a_case(*glob))
			printf("not ok - no row matches %s\n", *glob);
	for (const struct row *row = rows; row->name; row++) {
		run_case(row, false, globs);
		run_case(row, true, globs);
	}
}

static size_t row_count(void)
{
	size_t count = 0;

	while (rows[count].name)
		count++;
	return count;
}

static bool starts_programs(const struct row *row)
{
	return row->flags & (BY_DBUS | OUTSIDER_BY_DBUS) || row->inject.run == shell ||
	       row->inject.run == client_run || row->heal.run == shell;
}

/* What starts programs costs the host many times the rest, and is drawn less often. */
static const struct row *draw(bool *with_transfer, unsigned int excluded)
{
	for (;;) {
		const struct row *row = &rows[random_below(row_count())];

		*with_transfer = !random_below(RARELY);
		if (applies(row, *with_transfer) && !(row->flags & excluded) &&
		    (!starts_programs(row) || !random_below(RARELY)) && suits_kernel(row) &&
		    step_is_possible(&row->inject))
			return row;
	}
}

/*
 * The first fifth fills the kernel's caches. A new daemon would hide the old one's leaks, so after
 * the second fifth it stays, and after the third its memory is watched.
 */
static int run_random(unsigned int count)
{
	const unsigned int fifth = count / 5;
	static struct verdict worst[ROWS_MAX];
	char name[CASE_NAME_SIZE] = "none", before[CASE_NAME_SIZE];
	unsigned int failures = 0;

	for (unsigned int i = 0; i < count; i++) {
		struct verdict verdict;
		const struct row *row;
		bool with_transfer;

		if ((i == fifth && memory_note_kernel()) ||
		    (i == 3 * fifth && memory_note_daemon()))
			return -1;
		row = draw(&with_transfer, i < 2 * fifth ? 0 : ENDS_DAEMON);
		strcpy(before, name);
		case_name(name, row, with_transfer);
		if (trial_run(row, with_transfer, &verdict)) {
			printf("# fault %u is %s, after %s\n", i + 1, name, before);
			explain_failure();
			trial_recover();
			failures++;
			continue;
		}
		if ((i + 1) % PROGRESS_EVERY == 0)
			printf("# %s: %u faults\n", rig.name, i + 1);
		if (verdict.limit && verdict.cycles >= worst[row - rows].cycles)
			worst[row - rows] = verdict;
	}
	for (size_t i = 0; rows[i].name; i++)
		print_cycles(&rows[i], &worst[i]);
	if (memory_check(count - fifth, count - 3 * fifth))
		return -1;
	return failures ? fail("%u faults went wrong", failures) : 0;
}

int main(int argc, char **argv)
{
	const struct sched_param priority = { .sched_priority = RUNNER_PRIORITY };
	bool random = argc == 6 && !strcmp(argv[1], "random");

	setlinebuf(stdout);
	if (argc == 2 && !strcmp(argv[1], "list")) {
		for (const struct row *row = rows; row->name; row++)
			puts(row->name);
		return EXIT_SUCCESS;
	}
	if (!random && (argc < 5 || strcmp(argv[1], "table") != 0)) {
		fputs(usage, stderr);
		return EXIT_USAGE;
	}
	if (!getenv("LINMOT_GUEST")) {
		fputs("fault-run would harm this host: run tests/system/faults.sh\n", stderr);
		return EXIT_USAGE;
	}

	sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &priority);
	if (read_rig(argv + 2) || trial_setup()) {
		printf("not ok - %s setup\n#   %s\n", argv[2], failure_take());
	} else if (!random) {
		run_table(argv + 4);
	} else {
		int ret;

		rig.seed = strtoul(argv[5], NULL, 10);
		ret = run_random(strtoul(argv[4], NULL, 10));
		printf("%s - %s: %s random faults from seed %s\n", ret ? "not ok" : "ok", rig.name,
		       argv[4], argv[5]);
		if (ret)
			printf("#   %s\n", failure_take());
	}
	for (enum drive_id drive = VICTIM; drive < DRIVES; drive++)
		owner_end(drive);
	return EXIT_SUCCESS;
}
