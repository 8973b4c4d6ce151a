// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim_front.h"

#define BOOT_MS	    6
#define STEP_NS	    (10 * NS_PER_US)
#define PATIENCE_NS (20 * NS_PER_MS)

struct front_rig front;

static struct {
	struct can_frame frames[4096];
	unsigned int first;
	unsigned int count;
} inbox;

int front_teardown(void **state)
{
	if (front.bus) {
		front.bus->front->close(front.bus);
		sim_bus_free(front.bus);
	}
	front = (struct front_rig){ 0 };
	return 0;
}

void front_start(const struct sim_front *type)
{
	front_teardown(NULL);
	sim_time_skip(0);
	sim_time_skip(NS_PER_S - sim_now() % NS_PER_S);
	front.bus = sim_bus_new(type, "test");
}

void front_wait_ms(unsigned int ms)
{
	sim_time_skip(ms * NS_PER_MS);
}

void front_add(const char *description)
{
	assert_int_equal(sim_bus_add(front.bus, description, &front.node), 0);
	front_wait_ms(BOOT_MS);
}

void front_set(const char *option)
{
	assert_int_equal(sim_node_option(front.node, option), 0);
}

void front_fault(const char *name)
{
	char words[128], error[128], *argv[8], *rest = words;
	int argc = 0;

	snprintf(words, sizeof(words), "%s", name);
	while (rest && argc < (int)ARRAY_SIZE(argv))
		argv[argc++] = strsep(&rest, " ");
	if (sim_fault_inject(front.node, argc, argv, error, sizeof(error)))
		fail_msg("%s: %s", name, error);
}

static const struct sim_report_item *shown(const char *key)
{
	static struct sim_report report;
	const struct sim_report_item *item;

	report.count = 0;
	sim_node_show(front.node, &report);
	item = sim_report_find(&report, key);
	if (!item)
		fail_msg("show has no key %s", key);
	return item;
}

int64_t front_int(const char *key)
{
	const struct sim_report_item *item = shown(key);

	if (item->type == SIM_REPORT_REAL)
		return (int64_t)(item->real + (item->real < 0 ? -0.5 : 0.5));
	return item->integer;
}

const char *front_text(const char *key)
{
	return shown(key)->text;
}

uint32_t front_param(uint16_t upid)
{
	uint32_t value;

	assert_int_equal(sim_param_read(front.node->drive, upid, SIM_RAM, &value), SIM_OK);
	return value;
}

void assert_front_says(const char *key, const char *part)
{
	if (!strstr(front_text(key), part))
		fail_msg("%s is \"%s\", without \"%s\"", key, front_text(key), part);
}

void assert_no_violation(void)
{
	assert_string_equal(front_text("last_violation"), "");
}

size_t front_parse_hex(const char *text, uint8_t *bytes, size_t size)
{
	size_t len = 0;

	for (text += strspn(text, " "); *text; text += 2 + strspn(text + 2, " ")) {
		char digits[] = { text[0], text[1], '\0' }, *end;

		assert_true(len < size);
		bytes[len++] = (uint8_t)strtoul(digits, &end, 16);
		assert_ptr_equal(end, digits + 2);
	}
	return len;
}

struct can_frame host_frame(const char *text)
{
	char *end;
	struct can_frame frame = { .can_id = (canid_t)strtoul(text, &end, 16) };

	assert_int_equal(*end, '#');
	if (end[1] == 'R')
		frame.can_id |= CAN_RTR_FLAG;
	else
		frame.len = (uint8_t)front_parse_hex(end + 1, frame.data, sizeof(frame.data));
	return frame;
}

static void collect(struct sim_can_wire *wire, const struct can_frame *frame)
{
	if (inbox.count == ARRAY_SIZE(inbox.frames))
		host_receive();
	inbox.frames[(inbox.first + inbox.count++) % ARRAY_SIZE(inbox.frames)] = *frame;
}

void host_start(const struct sim_front *type, const char *description)
{
	front_start(type);
	((struct sim_can_wire *)front.bus->priv)->output = collect;
	inbox.count = 0;
	front_add(description);
}

static struct can_frame format_frame(const char *format, va_list arguments)
{
	char text[64];

	vsnprintf(text, sizeof(text), format, arguments);
	return host_frame(text);
}

void host_send(const char *format, ...)
{
	struct can_frame frame;
	va_list arguments;

	va_start(arguments, format);
	frame = format_frame(format, arguments);
	va_end(arguments);
	sim_can_from_host(front.bus->priv, &frame, sim_now());
}

struct can_frame host_receive(void)
{
	struct can_frame frame;

	for (uint64_t waited_ns = 0; !inbox.count && waited_ns < PATIENCE_NS; waited_ns += STEP_NS)
		sim_time_skip(STEP_NS);
	if (!inbox.count)
		fail_msg("no frame came; the last refusal: %s", front_text("last_refusal"));
	frame = inbox.frames[inbox.first];
	inbox.first = (inbox.first + 1) % ARRAY_SIZE(inbox.frames);
	inbox.count--;
	return frame;
}

static const char *describe(const struct can_frame *frame, char *text)
{
	int len = sprintf(text, "%03X#", frame->can_id);

	for (size_t i = 0; i < frame->len; i++)
		len += sprintf(text + len, "%02X", frame->data[i]);
	return text;
}

void host_expect(const char *format, ...)
{
	struct can_frame expected, received = host_receive();
	char texts[2][32];
	va_list arguments;

	va_start(arguments, format);
	expected = format_frame(format, arguments);
	va_end(arguments);
	assert_string_equal(describe(&received, texts[0]), describe(&expected, texts[1]));
}

void host_exchange(const char *request, const char *response)
{
	host_send("%s", request);
	host_expect("%s", response);
}

void host_expect_silence(unsigned int ms)
{
	char text[32];

	front_wait_ms(ms);
	if (inbox.count)
		fail_msg("%s came", describe(&inbox.frames[inbox.first], text));
}

unsigned int host_drain(canid_t id, struct can_frame *last)
{
	unsigned int count = 0;

	while (inbox.count) {
		struct can_frame frame = host_receive();

		count += frame.can_id == id;
		if (frame.can_id == id && last)
			*last = frame;
	}
	return count;
}
