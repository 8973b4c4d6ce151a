// SPDX-License-Identifier: GPL-2.0-or-later
/* Whether the kernel and the daemon hold more after many faults than before. */
#include <dirent.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "faults.h"

#define CACHES_MAX 64
#define GRACE_NS   (6 * NS_PER_S)
/* A leak of one object in every few faults shows, while the coming and going of some does not. */
#define TRIALS_PER_OBJECT 8
#define OBJECTS_SLACK	  24
#define HEAP_SLACK_KIB	  64

struct cache {
	char name[48];
	long objects;
};

struct kernel_use {
	struct cache caches[CACHES_MAX];
	unsigned int count;
	long vmalloc_areas;
};

struct daemon_use {
	pid_t pid;
	long anonymous_kib;
	long descriptors;
};

static struct kernel_use kernel_before;
static struct daemon_use daemon_before;

/* What the module allocates or holds references to. Others grow with every file that is read. */
static bool is_watched(const char *cache)
{
	return !fnmatch("@(kmalloc-?(cg-)[0-9]*|skbuff_*|pid|task_struct|filp|kernfs_node_cache)",
			cache, FNM_EXTMATCH);
}

/* Shrinking a cache also takes its freed objects out of KASAN's quarantine. */
static int shrink_caches(void)
{
	DIR *folder = opendir("/sys/kernel/slab");
	int ret = 0;

	if (!folder)
		return fail("cannot list the slab caches: %m");
	/* For what waits for a grace period. */
	sleep_until(now_ns() + GRACE_NS);
	for (struct dirent *entry; !ret && (entry = readdir(folder));) {
		char path[sizeof(entry->d_name) + 32];

		snprintf(path, sizeof(path), "/sys/kernel/slab/%s/shrink", entry->d_name);
		if (is_watched(entry->d_name))
			ret = write_text(path, "1");
	}
	closedir(folder);
	return ret;
}

static long count_vmalloc_areas(bool print)
{
	FILE *file = fopen("/proc/vmallocinfo", "re");
	long count = 0;
	char line[512];

	if (!file)
		return -1;
	while (fgets(line, sizeof(line), file)) {
		if (!strstr(line, "[linmot]"))
			continue;
		count++;
		if (print)
			printf("# %s", line);
	}
	fclose(file);
	return count;
}

static int measure_kernel(struct kernel_use *use)
{
	char line[512];
	FILE *file;

	/* Each owner has a queue. */
	if (trial_set_all_going() || shrink_caches())
		return -1;
	use->vmalloc_areas = count_vmalloc_areas(false);
	file = fopen("/proc/slabinfo", "re");
	if (!file)
		return fail("cannot read /proc/slabinfo: %m");
	for (use->count = 0; use->count < CACHES_MAX && fgets(line, sizeof(line), file);) {
		struct cache *cache = &use->caches[use->count];
		int length = (int)strcspn(line, " ");

		snprintf(cache->name, sizeof(cache->name), "%.*s", length, line);
		cache->objects = strtol(line + length, NULL, 10);
		use->count += is_watched(cache->name);
	}
	fclose(file);
	return use->count && use->vmalloc_areas > 0 ? 0 : fail("the kernel shows no use of memory");
}

static int measure_daemon(struct daemon_use *use)
{
	char path[64], line[256];
	DIR *folder;
	FILE *file;

	*use = (struct daemon_use){ .pid = daemon_pid() };
	snprintf(path, sizeof(path), "/proc/%d/status", use->pid);
	file = fopen(path, "re");
	if (!file)
		return fail("the daemon is gone");
	while (fgets(line, sizeof(line), file))
		if (!strncmp(line, "RssAnon:", strlen("RssAnon:")))
			use->anonymous_kib = strtol(line + strlen("RssAnon:"), NULL, 10);
	fclose(file);

	snprintf(path, sizeof(path), "/proc/%d/fd", use->pid);
	folder = opendir(path);
	if (!folder)
		return fail("the daemon is gone");
	while (readdir(folder))
		use->descriptors++;
	closedir(folder);
	return use->anonymous_kib ? 0 : fail("the daemon shows no use of memory");
}

int memory_note_kernel(void)
{
	return measure_kernel(&kernel_before);
}

int memory_note_daemon(void)
{
	return measure_daemon(&daemon_before);
}

static long growth_of(const struct cache *cache)
{
	for (unsigned int i = 0; i < kernel_before.count; i++)
		if (!strcmp(kernel_before.caches[i].name, cache->name))
			return cache->objects - kernel_before.caches[i].objects;
	return cache->objects;
}

static int check_kernel(unsigned int trials)
{
	static struct kernel_use now;
	const struct cache *worst = now.caches;

	if (measure_kernel(&now))
		return -1;
	for (unsigned int i = 0; i < now.count; i++)
		if (growth_of(&now.caches[i]) > growth_of(worst))
			worst = &now.caches[i];
	printf("# over %u faults: the module's vmalloc areas %+ld; most growth in %s, %+ld objects\n",
	       trials, now.vmalloc_areas - kernel_before.vmalloc_areas, worst->name,
	       growth_of(worst));
	if (now.vmalloc_areas > kernel_before.vmalloc_areas)
		return fail("the module has %ld vmalloc areas now", count_vmalloc_areas(true));
	if (growth_of(worst) > OBJECTS_SLACK + trials / TRIALS_PER_OBJECT)
		return fail("the kernel's memory grows");
	return 0;
}

static int check_daemon(unsigned int trials)
{
	struct daemon_use now;

	if (measure_daemon(&now))
		return -1;
	if (now.pid != daemon_before.pid)
		return fail("the daemon was restarted while its memory was watched");
	printf("# over %u faults: the daemon's memory %+ld KiB, from %ld; its descriptors %+ld\n",
	       trials, now.anonymous_kib - daemon_before.anonymous_kib, daemon_before.anonymous_kib,
	       now.descriptors - daemon_before.descriptors);
	if (now.anonymous_kib > daemon_before.anonymous_kib + HEAP_SLACK_KIB ||
	    now.descriptors > daemon_before.descriptors)
		return fail("the daemon's memory or descriptors grow");
	return 0;
}

int memory_check(unsigned int kernel_trials, unsigned int daemon_trials)
{
	int ret = check_kernel(kernel_trials);

	return check_daemon(daemon_trials) ?: ret;
}
