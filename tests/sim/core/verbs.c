// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "../model/bench.h"
#include "../model/service.h"
#include "control.h"

#define FIRST_INTERFACE_ERROR 0xc0
#define RECORD_DEFAULT_ROWS   500000
#define RECORD_MAX_ROWS	      10000000

struct request {
	struct sim_node *node;
	struct sim_drive *drive;
	int argc;
	char *const *argv;
	struct sim_reply *reply;
};

static int show(const struct request *request)
{
	sim_node_show(request->node, &request->reply->report);
	return 0;
}

static int memory(const struct request *request)
{
	sim_drive_show_memory(request->drive, &request->reply->report);
	return 0;
}

static int clear_curves(const struct request *request)
{
	sim_drive_clear_curves(request->drive);
	return 0;
}

static int power_off(const struct request *request)
{
	sim_drive_power_off(request->drive);
	return 0;
}

static int power_on(const struct request *request)
{
	sim_drive_power_on(request->drive);
	return 0;
}

static int power_cycle(const struct request *request)
{
	sim_drive_power_off(request->drive);
	return power_on(request);
}

static int set_options(const struct request *request, int first)
{
	for (int i = first; i < request->argc; i++) {
		int err = sim_node_option(request->node, request->argv[i]);

		if (err) {
			snprintf(request->reply->error, SIM_ERROR_SIZE, "%s option \"%s\"",
				 err == -ENOENT ? "unknown" : "bad value in the", request->argv[i]);
			return err;
		}
	}
	return 0;
}

static int set(const struct request *request)
{
	return set_options(request, 0);
}

static int swap(const struct request *request)
{
	const struct sim_front *front = request->node->bus->front;
	const struct sim_model *model = sim_model_find(request->argv[0]);
	int err;

	if (!model)
		return -EINVAL;
	if (model->generation < front->oldest) {
		snprintf(request->reply->error, SIM_ERROR_SIZE, "this model cannot join a %s bus",
			 front->name);
		return -EPROTONOSUPPORT;
	}
	sim_drive_swap(request->drive, model);
	err = set_options(request, 1);
	sim_drive_power_on(request->drive);
	return err;
}

static int raise_error(const struct request *request)
{
	int64_t code;

	if (sim_parse_int(request->argv[0], 1, UINT8_MAX, &code))
		return -EINVAL;
	if (request->argc > 1)
		sim_drive_name_error(request->drive, (uint8_t)code, request->argv[1]);
	sim_drive_error(request->drive,
			code < FIRST_INTERFACE_ERROR ? SIM_SOURCE_MC : SIM_SOURCE_INTERFACE,
			(uint8_t)code);
	return 0;
}

static int warn(const struct request *request)
{
	int64_t bits;

	if (sim_parse_int(request->argv[0], 0, UINT16_MAX, &bits))
		return -EINVAL;
	sim_drive_defects(request->drive)->warnings = (uint16_t)bits;
	return 0;
}

static int trigger(const struct request *request)
{
	int64_t level;

	if (sim_parse_int(request->argv[0], 0, 1, &level))
		return -EINVAL;
	sim_drive_trigger(request->drive, level);
	return 0;
}

static int fault(const struct request *request)
{
	return sim_fault_inject(request->node, request->argc, request->argv, request->reply->error,
				SIM_ERROR_SIZE);
}

static int heal(const struct request *request)
{
	sim_fault_heal(request->node);
	return 0;
}

static int mark(const struct request *request)
{
	sim_drive_mark(request->drive);
	return 0;
}

static int param(const struct request *request)
{
	int64_t upid, value = 0;
	int err;

	if (sim_parse_int(request->argv[0], 0, UINT16_MAX, &upid) ||
	    (request->argc > 1 && sim_parse_int(request->argv[1], INT32_MIN, UINT32_MAX, &value)))
		return -EINVAL;
	if (request->argc > 1)
		err = sim_param_preset(request->drive, (uint16_t)upid, (uint32_t)value);
	else
		err = sim_param_show(request->drive, (uint16_t)upid, &request->reply->report);
	if (err)
		snprintf(request->reply->error, SIM_ERROR_SIZE, "the drive has no UPID %04Xh",
			 (unsigned int)upid);
	return err;
}

static int use_recorder(const struct request *request)
{
	const char *action = request->argv[0];
	int64_t rows = RECORD_DEFAULT_ROWS;

	if (!strcmp(action, "start")) {
		if (request->argc > 1 && sim_parse_int(request->argv[1], 1, RECORD_MAX_ROWS, &rows))
			return -EINVAL;
		return sim_record_start(request->drive, (size_t)rows);
	}
	if (!strcmp(action, "stop")) {
		sim_record_stop(request->drive);
		return 0;
	}
	if (strcmp(action, "dump") != 0)
		return -EINVAL;
	request->reply->fd = sim_record_fetch(request->drive, &request->reply->report);
	if (request->reply->fd < 0)
		snprintf(request->reply->error, SIM_ERROR_SIZE, "use `record start` first");
	return 0;
}

static int quit(const struct request *request)
{
	sim_loop_quit();
	return 0;
}

static const struct verb {
	const char *name;
	int (*run)(const struct request *request);
	int min_args;
	int max_args;
	const char *arguments;
} verbs[] = {
	{ "show", show, 0, 0, "[KEY...]" },
	{ "memory", memory, 0, 0, "" },
	{ "clear-curves", clear_curves, 0, 0, "" },
	{ "mark", mark, 0, 0, "" },
	{ "record", use_recorder, 1, 2, "start [ROWS] | stop | dump [cycles|events]" },
	{ "param", param, 1, 2, "UPID [VALUE]" },
	{ "power-off", power_off, 0, 0, "" },
	{ "power-on", power_on, 0, 0, "" },
	{ "power-cycle", power_cycle, 0, 0, "" },
	{ "swap", swap, 1, SIM_REQUEST_WORDS, "MODEL [OPTION...]" },
	{ "set", set, 1, SIM_REQUEST_WORDS, "OPTION..." },
	{ "error", raise_error, 1, 2, "CODE (1 to 0xFF) [TEXT]" },
	{ "warn", warn, 1, 1, "BITS (0 to 0xFFFF)" },
	{ "trigger", trigger, 1, 1, "0|1" },
	{ "fault", fault, 1, SIM_REQUEST_WORDS, "NAME [SETTING...]" },
	{ "heal", heal, 0, 0, "" },
	{ "quit", quit, 0, 0, "" },
};

void sim_verb_run(struct sim_node *node, int argc, char *const *argv, struct sim_reply *reply)
{
	const struct request request = { node, node->drive, argc - 1, argv + 1, reply };

	for (const struct verb *verb = verbs; verb < verbs + ARRAY_SIZE(verbs); verb++) {
		int err = -EINVAL;

		if (strcmp(argv[0], verb->name) != 0)
			continue;
		if (request.argc >= verb->min_args && request.argc <= verb->max_args)
			err = verb->run(&request);
		if (!err || reply->error[0])
			return;
		if (err == -EINVAL)
			snprintf(reply->error, SIM_ERROR_SIZE, "usage: %s %s", verb->name,
				 verb->arguments);
		else
			snprintf(reply->error, SIM_ERROR_SIZE, "%s: %s", verb->name,
				 strerror(-err));
		return;
	}
	snprintf(reply->error, SIM_ERROR_SIZE, "unknown verb \"%s\"; see linmot-sim --help",
		 argv[0]);
}
