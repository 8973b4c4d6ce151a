// SPDX-License-Identifier: GPL-2.0-or-later
/* `linmot-sim ctl`. All formatting and waiting happens here, away from the cycle. */
#include <errno.h>
#include <inttypes.h>
#include <json-c/json.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "../model/bench.h"
#include "control.h"

#define EXIT_TIMED_OUT	1
#define EXIT_ERROR	2
#define WAIT_DEFAULT_NS (10 * NS_PER_S)
#define POLL_FIRST_US	1000
#define POLL_LONGEST_US 10000
#define TIMEOUT_OPTION	"--timeout="

/* Half of the last digit that a real number is printed with. */
#define REAL_TOLERANCE 0.00005

struct client {
	const char *name;
	int fd;
	struct sim_reply reply;
};

static int ask(struct client *client, int argc, char *const *argv)
{
	char request[SIM_REQUEST_SIZE];
	size_t len = 0;
	int err;

	for (int i = -1; i < argc; i++) {
		const char *word = i < 0 ? client->name : argv[i];
		size_t size = strlen(word) + 1;

		if (len + size > sizeof(request) || argc >= SIM_REQUEST_WORDS) {
			sim_log("%s: the request is too long", client->name);
			return -E2BIG;
		}
		memcpy(request + len, word, size);
		len += size;
	}
	if (send(client->fd, request, len, MSG_NOSIGNAL) < 0)
		err = -errno;
	else
		err = sim_reply_receive(client->fd, &client->reply);
	if (!err && !client->reply.error[0])
		return 0;
	sim_log("%s: %s", client->name, err ? strerror(-err) : client->reply.error);
	return err ? err : -EINVAL;
}

static int ask_show(struct client *client)
{
	char verb[] = "show";

	return ask(client, 1, (char *[]){ verb });
}

static const char *format_item(const struct sim_report_item *item, char *text, size_t size)
{
	if (item->type == SIM_REPORT_TEXT)
		return item->text;
	if (item->type == SIM_REPORT_BOOL)
		return item->integer ? "true" : "false";
	if (item->type == SIM_REPORT_REAL)
		snprintf(text, size, "%.4f", fabs(item->real) < REAL_TOLERANCE ? 0 : item->real);
	else
		snprintf(text, size, "%" PRId64, item->integer);
	return text;
}

static struct json_object *item_to_json(const struct sim_report_item *item)
{
	char text[SIM_TEXT_SIZE];

	if (item->type == SIM_REPORT_TEXT)
		return json_object_new_string(item->text);
	if (item->type == SIM_REPORT_BOOL)
		return json_object_new_boolean(item->integer != 0);
	if (item->type == SIM_REPORT_REAL)
		return json_object_new_double_s(item->real, format_item(item, text, sizeof(text)));
	return json_object_new_int64(item->integer);
}

static void print_json(const struct sim_report *report)
{
	const int style = JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED |
			  JSON_C_TO_STRING_NOSLASHESCAPE;
	struct json_object *object = json_object_new_object();

	for (unsigned int i = 0; i < report->count; i++)
		json_object_object_add(object, report->items[i].key,
				       item_to_json(&report->items[i]));
	puts(json_object_to_json_string_ext(object, style));
	json_object_put(object);
}

static const struct sim_report_item *find_key(struct client *client, const char *key, size_t len)
{
	const struct sim_report_item *item;
	char name[SIM_TEXT_SIZE];

	snprintf(name, sizeof(name), "%.*s", (int)len, key);
	item = sim_report_find(&client->reply.report, name);
	if (!item)
		sim_log("%s: no key \"%s\"; `show` lists them", client->name, name);
	return item;
}

static int show(struct client *client, int argc, char *const *keys)
{
	char text[SIM_TEXT_SIZE];

	if (ask_show(client))
		return EXIT_ERROR;
	if (!argc)
		print_json(&client->reply.report);
	for (int i = 0; i < argc; i++) {
		const struct sim_report_item *item = find_key(client, keys[i], strlen(keys[i]));

		if (!item)
			return EXIT_ERROR;
		printf("%s%c", format_item(item, text, sizeof(text)), i + 1 < argc ? ' ' : '\n');
	}
	return EXIT_SUCCESS;
}

/* Leaves in @order whether the item is below, at or above the wanted value: -1, 0 or 1. */
static int compare(const struct sim_report_item *item, const char *wanted, int *order)
{
	int64_t integer;
	double real;
	char *end;

	if (item->type == SIM_REPORT_TEXT) {
		*order = strcmp(item->text, wanted) != 0;
		return 0;
	}
	if (item->type == SIM_REPORT_REAL) {
		real = item->real - strtod(wanted, &end);
		*order = (real > REAL_TOLERANCE) - (real < -REAL_TOLERANCE);
		return *wanted && !*end ? 0 : -EINVAL;
	}
	if (!strcmp(wanted, "true") || !strcmp(wanted, "false"))
		integer = wanted[0] == 't';
	else if (sim_parse_int(wanted, INT64_MIN, INT64_MAX, &integer))
		return -EINVAL;
	*order = (item->integer > integer) - (item->integer < integer);
	return 0;
}

/* 1 if the condition holds, 0 if not. A bare key stands for KEY=true. */
static int holds(struct client *client, const char *condition, bool complain)
{
	static const struct {
		const char *symbol;
		bool accepts[3];
	} operators[] = {
		{ "!=", { true, false, true } }, { "<=", { true, true, false } },
		{ ">=", { false, true, true } }, { "=", { false, true, false } },
		{ "<", { true, false, false } }, { ">", { false, false, true } },
	};
	size_t key_len = strcspn(condition, "!<=>");
	const struct sim_report_item *item = find_key(client, condition, key_len);
	const char *rest = condition[key_len] ? condition + key_len : "=true";
	char text[SIM_TEXT_SIZE];
	int order;

	if (!item)
		return -ENOENT;
	for (size_t i = 0; i < ARRAY_SIZE(operators); i++) {
		size_t len = strlen(operators[i].symbol);

		if (strncmp(rest, operators[i].symbol, len) != 0)
			continue;
		/* Texts have no order. */
		if (item->type == SIM_REPORT_TEXT &&
		    operators[i].accepts[0] != operators[i].accepts[2])
			break;
		if (compare(item, rest + len, &order))
			break;
		if (complain && !operators[i].accepts[order + 1])
			sim_log("%s: timed out waiting for %s; it is %s", client->name, condition,
				format_item(item, text, sizeof(text)));
		return operators[i].accepts[order + 1];
	}
	sim_log("%s: bad condition \"%s\"; write it like main_state=8", client->name, condition);
	return -EINVAL;
}

static bool is_timeout(const char *word)
{
	return !strncmp(word, TIMEOUT_OPTION, strlen(TIMEOUT_OPTION));
}

static int all_hold(struct client *client, int argc, char *const *argv, bool complain)
{
	int all = 1;

	for (int i = 0; i < argc; i++) {
		int result = is_timeout(argv[i]) ? 1 : holds(client, argv[i], complain);

		if (result < 0)
			return result;
		all &= result;
	}
	return all;
}

static int wait_for(struct client *client, int argc, char *const *argv)
{
	uint64_t timeout_ns = WAIT_DEFAULT_NS;
	useconds_t pause_us = POLL_FIRST_US;
	uint64_t deadline_ns = 0;
	int conditions = 0;

	for (int i = 0; i < argc; i++) {
		if (!is_timeout(argv[i]))
			conditions++;
		else if (sim_parse_duration(argv[i] + strlen(TIMEOUT_OPTION), &timeout_ns))
			conditions = INT32_MIN;
	}
	if (conditions <= 0) {
		sim_log("usage: wait KEY=VALUE... [--timeout=10s]");
		return EXIT_ERROR;
	}

	while (!ask_show(client)) {
		const struct sim_report *report = &client->reply.report;
		uint64_t now_ns = (uint64_t)sim_report_find(report, "now_ns")->integer;
		int result;

		if (!deadline_ns)
			deadline_ns = now_ns + timeout_ns;
		result = all_hold(client, argc, argv, now_ns >= deadline_ns);
		if (result)
			return result > 0 ? EXIT_SUCCESS : EXIT_ERROR;
		if (now_ns >= deadline_ns)
			return EXIT_TIMED_OUT;
		usleep(pause_us);
		pause_us = MIN(pause_us + pause_us / 4, POLL_LONGEST_US);
	}
	return EXIT_ERROR;
}

static void print_row(const struct sim_record_row *row)
{
	printf("%" PRIu64 ",%" PRIu64 ",%s,0x%04X,0x%04X,0x%04X,0x%04X,%.4f,%.3f\n", row->time_ns,
	       row->cycle, sim_event_name(row->event), row->value, row->control_word, row->header,
	       row->state_var, row->position / 1e4, row->velocity / 1e3);
}

static int print_recording(struct client *client, int argc, char *const *argv)
{
	const char *only = argc > 2 ? argv[2] : NULL;
	const struct sim_report *report = &client->reply.report;
	struct sim_record_row *rows;
	size_t count, size;

	if (argc > 3 || (only && strcmp(only, "cycles") != 0 && strcmp(only, "events") != 0)) {
		sim_log("usage: record dump [cycles|events]");
		return EXIT_ERROR;
	}
	if (ask(client, 2, argv))
		return EXIT_ERROR;
	count = (size_t)sim_report_find(report, "rows")->integer;
	size = MAX(count, 1) * sizeof(*rows);
	rows = mmap(NULL, size, PROT_READ, MAP_SHARED, client->reply.fd, 0);
	if (rows == MAP_FAILED)
		sim_log("%s: cannot map the recording: %m", client->name);
	close(client->reply.fd);
	if (rows == MAP_FAILED)
		return EXIT_ERROR;

	puts("time_ns,cycle,event,value,control_word,header,state_var,position_mm,velocity_mm_s");
	for (size_t i = 0; i < count; i++)
		if (!only || (rows[i].event == SIM_EVENT_CYCLE) == (only[0] == 'c'))
			print_row(&rows[i]);
	munmap(rows, size);
	if (!sim_report_find(report, "overflowed")->integer)
		return EXIT_SUCCESS;
	sim_log("%s: the recording ran full; give `record start` more rows", client->name);
	return EXIT_ERROR;
}

static int run_verb(struct client *client, int argc, char *const *argv)
{
	char end;

	if (!strcmp(argv[0], "show"))
		return show(client, argc - 1, argv + 1);
	if (!strcmp(argv[0], "wait"))
		return wait_for(client, argc - 1, argv + 1);
	if (argc > 1 && !strcmp(argv[0], "record") && !strcmp(argv[1], "dump"))
		return print_recording(client, argc, argv);

	if (ask(client, argc, argv))
		return EXIT_ERROR;
	if (client->reply.report.count)
		print_json(&client->reply.report);
	if (!strcmp(argv[0], "quit") && recv(client->fd, &end, 1, 0) > 0)
		return EXIT_ERROR;
	return EXIT_SUCCESS;
}

int sim_client_main(int argc, char *const *argv)
{
	static struct client client;
	int status;

	client.name = argv[0];
	client.fd = sim_control_connect(client.name);
	if (client.fd < 0) {
		sim_log("no simulated drive %s in %s (%s); start one with `linmot-sim serve`",
			client.name, sim_control_folder(), strerror(-client.fd));
		return EXIT_ERROR;
	}
	status = run_verb(&client, argc - 1, argv + 1);
	close(client.fd);
	if (fflush(stdout)) {
		sim_log("cannot write the output: %m");
		return EXIT_ERROR;
	}
	return status;
}
