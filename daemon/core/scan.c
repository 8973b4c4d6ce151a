// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/scan.h"

#include <errno.h>
#include <string.h>

#include "base/failure.h"
#include "common/escape.h"
#include "core/bus_type.h"
#include "core/drive.h"
#include "core/names.h"

#define SCAN_TIMEOUT_US (600 * US_PER_S)

static void choose_name(const struct scan *scan, uint32_t number, char name[LINMOT_NAME_SIZE])
{
	snprintf(name, LINMOT_NAME_SIZE, "%.16s-%u", scan->bus->name, number % 100000);
	for (unsigned int i = 2; drive_find(name); i++)
		snprintf(name, LINMOT_NAME_SIZE, "%.16s-%u-%u", scan->bus->name, number % 100000,
			 i % 10000);
}

/* The lines may quote a device, so each is made plain text. */
static void print_lines(FILE *out, char *lines)
{
	for (char *line; (line = strsep(&lines, "\n"));) {
		if (*line) {
			linmot_escape_print(out, line);
			fputc('\n', out);
		}
	}
}

static int print_section(FILE *out, const struct scan *scan, const struct scan_result *result,
			 const char *lines)
{
	char name[LINMOT_NAME_SIZE], text[2048];
	FILE *own = line_open(text, sizeof(text));

	if (!own)
		return -ENOMEM;
	choose_name(scan, result->node == CONFIG_UNSET ? scan->count + 1 : result->node, name);
	fprintf(out, "[drive %s]\nbus = %s\n", name, scan->bus->name);
	if (result->node != CONFIG_UNSET)
		fprintf(out, "node = %u\n", result->node);
	if (lines)
		fputs(lines, own);
	else if (scan->bus->type->print_found)
		scan->bus->type->print_found(own, &result->identity);
	print_lines(out, line_close(own, text));
	return 0;
}

int scan_add(struct scan *scan, uint32_t node, const struct linmot_identity *identity,
	     const char *lines)
{
	struct scan_result *result = &scan->results[scan->count];
	const struct bus_type *type = scan->bus->type;
	size_t size;
	int ret = 0;
	FILE *out;

	if (scan->count == SCAN_RESULTS_MAX)
		return fail(-E2BIG, "more than %d devices answer; split the network",
			    SCAN_RESULTS_MAX);
	*result = (struct scan_result){ .node = node, .identity = *identity };
	out = open_memstream(&result->section, &size);
	if (!out)
		return -ENOMEM;
	/* A section for it would be a drive that never comes online. */
	if (type->vendor && identity->vendor != type->vendor)
		fprintf(out, "# node %u is not a LinMot drive\n", node);
	else
		ret = print_section(out, scan, result, lines);
	scan->count++;
	return fclose(out) == 0 ? ret : -ENOMEM;
}

static void end_scan(struct scan *scan, int error)
{
	scan->error = scan->error ?: error;
	scan->ended = true;
	condition_signal(&scan->end);
}

void scan_abandon(struct bus *bus)
{
	if (bus->scan)
		end_scan(bus->scan, -ENOBUFS);
}

void scan_on_event(struct bus *bus, const struct netlink_message *event)
{
	enum linmot_event type = netlink_u32(event, LINMOT_A_EVENT);
	struct scan *scan = bus->scan;
	struct linmot_identity identity;

	if (!scan || scan->ended)
		return;
	if (type == LINMOT_EVENT_SCAN_DONE)
		end_scan(scan, -(int)netlink_u32(event, LINMOT_A_DETAIL));
	if (type == LINMOT_EVENT_SCAN_RESULT && !scan->error) {
		netlink_identity(event, &identity);
		scan->error = scan_add(scan, netlink_u32(event, LINMOT_A_NODE), &identity, NULL);
	}
}

static int scan_in_kernel(struct bus *bus, struct scan *scan)
{
	__autorequest struct nl_msg *request = netlink_new(LINMOT_CMD_BUS_SCAN, bus->name, NULL);
	int ret = netlink_request(request, NULL, NULL);
	/* One that was cancelled, or an earlier daemon's, runs on in the kernel. */
	bool foreign = ret == -EBUSY;

	if (ret < 0 && !foreign)
		return ret;
	ret = task_wait(&scan->end, task_now_us() + SCAN_TIMEOUT_US) ?: scan->error;
	if (ret < 0)
		return fail(ret, "the scan was cut short: %m; try again");
	if (!foreign)
		return 0;
	scan_release(scan);
	*scan = (struct scan){ .bus = bus };
	return scan_in_kernel(bus, scan);
}

int scan_run(struct bus *bus, struct scan *scan)
{
	int ret;

	*scan = (struct scan){ .bus = bus };
	if (*bus_current_problem(bus))
		return fail(-ENOLINK, "bus %s is not running: %s", bus->name,
			    bus_current_problem(bus));
	if (bus->scan)
		return fail(-EBUSY, "bus %s is being scanned; wait for that to end", bus->name);
	bus->scan = scan;
	ret = bus->type->scan ? bus->type->scan(bus, scan) : scan_in_kernel(bus, scan);
	bus->scan = NULL;
	return ret;
}

void scan_release(struct scan *scan)
{
	for (unsigned int i = 0; i < scan->count; i++)
		free(scan->results[i].section);
}
