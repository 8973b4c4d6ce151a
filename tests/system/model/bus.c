// SPDX-License-Identifier: GPL-2.0-or-later
/* A client: it turns requests into D-Bus calls, and notes each answer with its time. */
#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <systemd/sd-bus.h>
#include <unistd.h>

#include "model.h"

#define SERVICE "io.linmotd1"

#define LARGE_ROWS	99000
#define LARGE_SIZE_MAX	(LARGE_ROWS * sizeof("1000000,100.000\n"))
#define REQUESTS_A_READ 4

static const char *const members[] = {
	[FREEZE] = "Freeze",   [STOP] = "Stop",
	[ABORT] = "Abort",     [DISABLE] = "Disable",
	[ENABLE] = "Enable",   [ACKNOWLEDGE] = "Acknowledge",
	[RESUME] = "Freeze",   [NO_OPERATION] = "Command",
	[TOO_FAR] = "Move",    [TOO_FAST] = "Move",
	[LARGE_FILE] = "Play", [MOVE] = "Move",
	[MOVE_BY] = "MoveBy",  [TOGETHER] = "Move",
	[RUN] = "Run",	       [JOG] = "Jog",
	[HOME] = "Home",       [PLAY] = "Play",
	[TABLE] = "Command",   [ARM] = "Command",
};

static sd_bus *connection;
static struct outbox *answers;
static char *large_file;
static size_t large_size;

/* The large file is sound, but begins where no axis ever is. Being shared, it costs fork() nothing. */
int bus_prepare(void)
{
	large_file = mmap(NULL, LARGE_SIZE_MAX, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
			  -1, 0);
	if (large_file == MAP_FAILED)
		return fail("no memory for the large file: %m");
	large_size = sprintf(large_file, "time_ms,position_mm\n");
	for (unsigned int row = 0; row < LARGE_ROWS; row++)
		large_size += sprintf(large_file + large_size, "%u,1%02u.%03u\n", 10 * row,
				      row / 1000, row % 1000);
	return 0;
}

static int on_answer(sd_bus_message *reply, void *step, sd_bus_error *unused)
{
	const sd_bus_error *error = sd_bus_message_get_error(reply);
	struct answer *answer = &answers->answers[answers->count % ANSWERS_MAX];

	*answer = (struct answer){ .step = (uintptr_t)step, .time_ns = now_ns() };
	if (error) {
		snprintf(answer->error, sizeof(answer->error), "%s", strrchr(error->name, '.') + 1);
		snprintf(answer->text, sizeof(answer->text), "%s", error->message ?: "");
	}
	answers->count++;
	return 0;
}

static int on_job(sd_bus_message *reply, void *step, sd_bus_error *unused)
{
	const char *job;
	int ret;

	if (sd_bus_message_is_method_error(reply, NULL))
		return on_answer(reply, step, NULL);
	ret = sd_bus_message_read(reply, "o", &job);
	if (ret < 0)
		return ret;
	return sd_bus_call_method_async(connection, NULL, SERVICE, job, SERVICE ".Job", "Wait",
					on_answer, step, "");
}

static int append_file(sd_bus_message *call, const char *file, size_t size)
{
	int ret = sd_bus_message_append_array(call, 'y', file, size);

	return ret < 0 ? ret : sd_bus_message_append(call, "s", "");
}

/* Half a cosine, with a row for each cycle. */
static int append_trajectory(sd_bus_message *call, const struct request *request)
{
	const double half_mm = (request->position_mm[axis_of(request)] - request->from_mm) / 2;
	const double omega = M_PI * NS_PER_S / (double)request->duration_ns;
	char file[4096] = "time_s,position_mm,velocity_mm_s,acceleration_mm_s2\n";
	size_t size = strlen(file);

	for (uint64_t time_ns = 0; time_ns <= request->duration_ns; time_ns += CYCLE_NS) {
		const double time_s = (double)time_ns / NS_PER_S, angle = omega * time_s;

		size += snprintf(file + size, sizeof(file) - size, "%.2f,%.4f,%.3f,%.1f\n", time_s,
				 request->from_mm + half_mm * (1 - cos(angle)),
				 half_mm * omega * sin(angle),
				 half_mm * omega * omega * cos(angle));
		if (size >= sizeof(file))
			return -E2BIG;
	}
	return append_file(call, file, size);
}

static int append_group(sd_bus_message *call, const struct request *request)
{
	int ret = sd_bus_message_open_container(call, 'a', "(sd)");

	for_each_axis(axis, request->axes)
		if (ret >= 0)
			ret = sd_bus_message_append(call, "(sd)", drive_names[axis],
						    request->position_mm[axis]);
	if (ret >= 0)
		ret = sd_bus_message_close_container(call);
	if (ret < 0)
		return ret;
	return sd_bus_message_append(call, "ddd", request->speed_m_s, request->rate_m_s2, 0.0);
}

static int append_arguments(sd_bus_message *call, const struct request *request)
{
	const double position_mm = request->position_mm[axis_of(request)];
	const double seconds = (double)request->duration_ns / NS_PER_S;
	const double speed = request->speed_m_s, rate = request->rate_m_s2;
	char text[128];

	switch (request->verb) {
	case FREEZE:
	case RESUME:
		return sd_bus_message_append(call, "b", request->verb == FREEZE);
	case TOO_FAR:
	case TOO_FAST:
	case MOVE:
	case MOVE_BY:
		return sd_bus_message_append(call, "dddd", position_mm, speed, rate, 0.0);
	case TOGETHER:
		return append_group(call, request);
	case RUN:
		return sd_bus_message_append(call, "ddd", speed, rate, seconds);
	case JOG:
		return sd_bus_message_append(call, "id", speed > 0 ? 1 : -1, seconds);
	case PLAY:
		return append_trajectory(call, request);
	case LARGE_FILE:
		return append_file(call, large_file, large_size);
	case NO_OPERATION:
		return sd_bus_message_append(call, "s", "no-operation");
	case TABLE:
		return sd_bus_message_append(call, "s", "start-command-table-command entry=1");
	case ARM:
		snprintf(text, sizeof(text),
			 "vai-go-to-pos-on-rise target_pos=%gmm vmax=%gm/s acc=%gm/s2 dec=%gm/s2",
			 position_mm, speed, rate, rate);
		return sd_bus_message_append(call, "s", text);
	default:
		return 0;
	}
}

static int send_call(sd_bus *bus, const struct request *request)
{
	__attribute__((cleanup(sd_bus_message_unrefp))) sd_bus_message *call = NULL;
	const bool is_job = request->verb == PLAY || request->verb == LARGE_FILE;
	const bool is_group = request->verb == TOGETHER;
	char path[64] = "/io/linmotd1";
	int ret;

	if (!is_group)
		snprintf(path, sizeof(path), "/io/linmotd1/drive/%s",
			 drive_names[axis_of(request)]);
	ret = sd_bus_message_new_method_call(bus, &call, SERVICE, path,
					     is_group ? SERVICE ".Group" : SERVICE ".Motion",
					     members[request->verb]);
	if (ret >= 0)
		ret = append_arguments(call, request);
	if (ret < 0)
		return ret;
	if (request->manner != AWAITED)
		return sd_bus_send(bus, call, NULL);
	/* NOLINTNEXTLINE(performance-no-int-to-ptr): the number is all that the answer needs. */
	return sd_bus_call_async(bus, NULL, call, is_job ? on_job : on_answer,
				 (void *)(uintptr_t)request->step, UINT64_MAX);
}

static int carry_out(const struct request *request)
{
	__attribute__((cleanup(sd_bus_flush_close_unrefp))) sd_bus *passing = NULL;
	sd_bus **bus = request->manner == IN_PASSING ? &passing : &connection;
	int ret = 0;

	if (request->verb == DISCONNECT) {
		connection = sd_bus_flush_close_unref(connection);
		return 0;
	}
	if (!*bus)
		ret = sd_bus_open_system(bus);
	return ret < 0 ? ret : send_call(*bus, request);
}

static int read_requests(int fd)
{
	struct request requests[REQUESTS_A_READ];
	ssize_t size = read(fd, requests, sizeof(requests));
	int ret = size > 0 ? 0 : -EPIPE;

	for (size_t i = 0; ret >= 0 && i < size / sizeof(*requests); i++)
		ret = carry_out(&requests[i]);
	return ret;
}

/* sd-bus asks for no event while it has messages in hand. */
static int process(void)
{
	int ret;

	do {
		ret = sd_bus_process(connection, NULL);
	} while (ret > 0 && !sd_bus_get_events(connection));
	return ret;
}

int bus_serve(int fd, struct outbox *outbox)
{
	int ret = 0;

	answers = outbox;
	while (ret >= 0) {
		struct pollfd fds[] = { { fd, POLLIN }, { -1 } };

		if (connection) {
			fds[1].fd = sd_bus_get_fd(connection);
			fds[1].events = (short)sd_bus_get_events(connection);
		}
		if (poll(fds, ARRAY_SIZE(fds), -1) < 0)
			ret = -errno;
		else if (fds[1].revents)
			ret = process();
		if (ret >= 0 && fds[0].revents)
			ret = read_requests(fd);
	}
	return fail("a client cannot go on: %s", strerror(-ret));
}
