// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: bench-loop WAKES DRIVE...
 *
 * A real-time program that answers each drive's input channel 0 on its output channel 0, until it
 * is killed. Each time that it wakes, it appends the time of day to the file WAKES, as 64 bits of ns.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linmot.h>
#include <sched.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define DRIVES_MAX 32
#define WAKES_MAX  (1 << 20)

/* Between the bus threads and the simulator, which stands for hardware and so delays no program. */
#define PRIORITY 79

/* A simulated drive takes two cycles to reflect an output. This keeps odd and even ones apart. */
#define FIRST_OFFSET 1000000

static int64_t *map_wakes(const char *path)
{
	const size_t size = WAKES_MAX * sizeof(int64_t);
	int fd = open(path, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);
	int64_t *wakes;

	if (fd < 0 || ftruncate(fd, (off_t)size))
		err(1, "%s", path);
	wakes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE, fd, 0);
	if (wakes == MAP_FAILED)
		err(1, "%s", path);
	close(fd);
	return wakes;
}

static void answer(struct linmot_drive *drive, int32_t offset)
{
	struct linmot_output commit = {};
	struct linmot_input sample;

	linmot_drive_read(drive, &sample);
	commit.epoch = sample.epoch;
	commit.data.channel[0] = sample.data.channel[0] + offset;
	if (sample.link != LINMOT_LINK_ONLINE || sample.stop_cause ||
	    linmot_drive_commit(drive, &commit))
		errx(1, "%s was lost or stopped", linmot_drive_header(drive)->name);
}

int main(int argc, char **argv)
{
	const struct sched_param priority = { .sched_priority = PRIORITY };
	struct linmot_drive *drives[DRIVES_MAX];
	int count = argc - 2;
	int64_t *wakes;

	if (count < 1 || count > DRIVES_MAX)
		errx(2, "usage: bench-loop WAKES DRIVE...");
	wakes = map_wakes(argv[1]);
	for (int i = 0; i < count; i++) {
		errno = -linmot_drive_open(argv[2 + i], LINMOT_OPEN_OWN, &drives[i]);
		if (errno)
			err(1, "%s", argv[2 + i]);
	}
	if (mlockall(MCL_CURRENT) || sched_setscheduler(0, SCHED_FIFO, &priority))
		err(1, "cannot run in real time");

	for (size_t cycle = 0; !linmot_drive_wait(drives[0]); cycle++) {
		struct timespec now;

		clock_gettime(CLOCK_REALTIME, &now);
		if (cycle < WAKES_MAX)
			wakes[cycle] = now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
		for (int i = 0; i < count; i++)
			answer(drives[i], cycle == 2 ? FIRST_OFFSET : 0);
	}
	errx(1, "%s was removed", argv[2]);
}
