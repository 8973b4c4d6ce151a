// SPDX-License-Identifier: GPL-2.0-or-later
/* io.linmotd1.Parameters */
#include <errno.h>

#include "base/failure.h"
#include "dbus/services.h"
#include "dialects/dialect.h"
#include "dialects/known.h"
#include "services/parameters.h"

static const char *const sources[] = {
	[SOURCE_RAM] = "ram",	      [SOURCE_ROM] = "rom",	    [SOURCE_MINIMUM] = "minimum",
	[SOURCE_MAXIMUM] = "maximum", [SOURCE_DEFAULT] = "default", NULL,
};

static int read_source(struct call *call, enum parameter_source *source)
{
	const char *word;
	int ret = call_read(call, "s", &word);

	ret = ret ?: choose_word("source", word, sources);
	*source = ret;
	return ret < 0 ? ret : 0;
}

static int read_store(struct call *call, enum parameter_store *store)
{
	static const char *const stores[] = { "ram", "rom", "both", NULL };
	const char *word;
	int ret = call_read(call, "s", &word);

	ret = ret ?: choose_word("store", word, stores);
	*store = STORE_RAM + ret;
	return ret < 0 ? ret : 0;
}

static int too_many(void)
{
	return fail(-E2BIG, "more than %d UPIDs in one call", PARAMETERS_PER_CALL_MAX);
}

static int do_read(struct call *call)
{
	enum parameter_source source;
	uint32_t value;
	uint16_t upid;
	int err;

	err = call_read(call, "q", &upid) ?: read_source(call, &source);
	err = err ?: parameter_read(call->drive, upid, source, &value);
	return err ?: call_append(call, "x", known_value(call->drive, upid, value));
}

static int do_write(struct call *call)
{
	enum parameter_store store;
	uint16_t upid;
	int64_t value;
	uint32_t raw;
	int err;

	err = call_read(call, "qx", &upid, &value);
	err = err ?: read_store(call, &store);
	err = err ?: known_raw(call->drive, upid, value, &raw);
	return err ?: parameter_write(call->drive, upid, store, raw);
}

static int do_read_many(struct call *call)
{
	__autofree struct parameter *items = NULL;
	enum parameter_source source;
	const uint16_t *upids;
	size_t size, count;
	int err;

	err = marshalled(
		sd_bus_message_read_array(call->message, 'q', (const void **)&upids, &size));
	err = err ?: read_source(call, &source);
	if (err)
		return err;
	count = size / sizeof(*upids);
	if (count > PARAMETERS_PER_CALL_MAX)
		return too_many();
	items = calloc(count + 1, sizeof(*items));
	if (!items)
		return -ENOMEM;
	for (size_t i = 0; i < count; i++)
		items[i].upid = upids[i];

	err = parameters_read(call->drive, items, count, source);
	err = err ?: marshalled(sd_bus_message_open_container(call->reply, 'a', "x"));
	for (size_t i = 0; i < count && !err; i++)
		err = call_append(call, "x", known_value(call->drive, upids[i], items[i].value));
	return err ?: marshalled(sd_bus_message_close_container(call->reply));
}

static int do_write_many(struct call *call)
{
	__autofree struct parameter *items = calloc(PARAMETERS_PER_CALL_MAX, sizeof(*items));
	enum parameter_store store;
	size_t count = 0;
	uint16_t upid;
	int64_t value;
	int err;

	if (!items)
		return -ENOMEM;
	err = marshalled(sd_bus_message_enter_container(call->message, 'a', "(qx)"));
	while (!err && sd_bus_message_read(call->message, "(qx)", &upid, &value) > 0) {
		if (count == PARAMETERS_PER_CALL_MAX)
			return too_many();
		items[count].upid = upid;
		err = known_raw(call->drive, upid, value, &items[count++].value);
	}
	err = err ?: marshalled(sd_bus_message_exit_container(call->message));
	err = err ?: read_store(call, &store);
	return err ?: parameters_write(call->drive, items, count, store);
}

static int do_read_string(struct call *call)
{
	char text[STRING_LENGTH_MAX + 1];
	enum parameter_source source;
	uint16_t upid;
	int err;

	err = call_read(call, "q", &upid) ?: read_source(call, &source);
	err = err ?: parameter_read_string(call->drive, upid, source, text);
	return err ?: marshalled(dbus_append_text(call->reply, text));
}

static int do_write_string(struct call *call)
{
	enum parameter_store store;
	const char *text;
	uint16_t upid;
	int err;

	err = call_read(call, "qs", &upid, &text);
	err = err ?: read_store(call, &store);
	return err ?: parameter_write_string(call->drive, upid, store, text);
}

static int do_read_info(struct call *call)
{
	struct parameter item = {};
	uint32_t first_status = STATUS_OK;
	bool found = false;
	uint16_t usage;
	int err;

	err = call_read(call, "q", &item.upid) ?: drive_must(call->drive, OP_READ_RAM);
	err = err ?: marshalled(sd_bus_message_open_container(call->reply, 'a', "{sv}"));
	for (int source = 0; sources[source] && !err; source++) {
		if (!drive_can(call->drive, (enum op_code)source))
			continue;
		err = parameters_try(call->drive, &item, 1, source);
		first_status = first_status ?: item.status;
		if (err || item.status)
			continue;
		found = true;
		err = result_add(call->reply, sources[source], "x",
				 known_value(call->drive, item.upid, item.value));
	}
	if (!err && !found)
		return op_fail(&(struct op){ OP_READ_RAM, item.upid, .status = first_status });

	if (!err && drive_can(call->drive, OP_LIST_START)) {
		err = parameter_usage(call->drive, item.upid, &usage);
		if (err == -ENOENT)
			err = 0;
		else if (!err)
			err = result_add(call->reply, "usage", "q", usage);
	}
	return err ?: marshalled(sd_bus_message_close_container(call->reply));
}

/* Leaves those of @all that @modified names too. Both are sorted. */
static void keep_modified(struct parameter_list *all, const struct parameter_list *modified)
{
	size_t kept = 0;

	for (size_t i = 0, n = 0; i < all->count; i++) {
		while (n < modified->count && modified->items[n].upid < all->items[i].upid)
			n++;
		if (n < modified->count && modified->items[n].upid == all->items[i].upid)
			all->items[kept++] = all->items[i];
	}
	all->count = kept;
}

/* The ROM value, which is what "modified" speaks of, or for a variable the RAM value. */
static int append_list(struct call *call, const struct parameter_list *list)
{
	__autofree struct op *ops = calloc(list->count + 1, sizeof(*ops));
	int err;

	if (!ops)
		return -ENOMEM;
	for (size_t i = 0; i < list->count; i++) {
		const struct parameter *item = &list->items[i];
		enum op_code code = item->usage & USAGE_ROM_READ ? OP_READ_ROM : OP_READ_RAM;

		ops[i] = (struct op){ code, item->upid, .tolerant = true };
	}
	err = ops_run(call->drive, ops, list->count, "reading parameters", NULL);

	err = err ?: result_open(call->reply, "parameters", "a(qqv)");
	err = err ?: marshalled(sd_bus_message_open_container(call->reply, 'a', "(qqv)"));
	for (size_t i = 0; i < list->count && !err; i++) {
		const struct parameter *item = &list->items[i];

		if (ops[i].status)
			err = call_append(call, "(qqv)", item->upid, item->usage, "s", "");
		else
			err = call_append(call, "(qqv)", item->upid, item->usage, "x",
					  known_value(call->drive, item->upid, ops[i].value));
		task_give_way();
	}
	err = err ?: marshalled(sd_bus_message_close_container(call->reply));
	return err ?: result_close(call->reply);
}

static int do_list(struct call *call)
{
	struct parameter_list all = {}, modified = {};
	int only_modified, err;

	err = call_read(call, "b", &only_modified);
	if (!err && only_modified)
		err = parameters_list(call->drive, true, &modified);
	/* The configuration module's list of modified UPIDs lacks their usage. */
	err = err ?: parameters_list(call->drive, false, &all);
	if (!err && only_modified)
		keep_modified(&all, &modified);
	err = err ?: append_list(call, &all);

	free(all.items);
	free(modified.items);
	return err;
}

static int do_list_known(struct call *call)
{
	int err = marshalled(sd_bus_message_open_container(call->reply, 'a', "(qsssdd)"));

	for (const struct known_parameter *known = known_parameters; known->name && !err; known++)
		if (known_upid(call->drive, known))
			err = marshalled(sd_bus_message_append(
				call->reply, "(qsssdd)", known_upid(call->drive, known),
				known->name, known_type_name(known->type), known->unit ?: "",
				known->unit ? known->scale : 1.0, known->offset));
	return err ?: marshalled(sd_bus_message_close_container(call->reply));
}

CALL_METHOD(method_read, CALL_LOCK, do_read)
CALL_METHOD(method_write, CALL_LOCK, do_write)
CALL_METHOD(method_read_many, CALL_LOCK, do_read_many)
CALL_METHOD(method_write_many, CALL_LOCK, do_write_many)
CALL_METHOD(method_read_string, CALL_LOCK, do_read_string)
CALL_METHOD(method_write_string, CALL_LOCK, do_write_string)
CALL_METHOD(method_read_info, CALL_LOCK, do_read_info)
CALL_METHOD(method_list_known, 0, do_list_known)
JOB_METHOD(method_list, "list-parameters", CALL_LOCK, do_list)

static const sd_bus_vtable vtable[] = {
	SD_BUS_VTABLE_START(0),
	SD_BUS_METHOD_WITH_ARGS("Read", SD_BUS_ARGS("q", upid, "s", source),
				SD_BUS_RESULT("x", value), method_read, 0),
	SD_BUS_METHOD_WITH_ARGS("Write", SD_BUS_ARGS("q", upid, "x", value, "s", store),
				SD_BUS_NO_RESULT, method_write, 0),
	SD_BUS_METHOD_WITH_ARGS("ReadMany", SD_BUS_ARGS("aq", upids, "s", source),
				SD_BUS_RESULT("ax", values), method_read_many, 0),
	SD_BUS_METHOD_WITH_ARGS("WriteMany", SD_BUS_ARGS("a(qx)", values, "s", store),
				SD_BUS_NO_RESULT, method_write_many, 0),
	SD_BUS_METHOD_WITH_ARGS("ReadString", SD_BUS_ARGS("q", upid, "s", source),
				SD_BUS_RESULT("s", text), method_read_string, 0),
	SD_BUS_METHOD_WITH_ARGS("WriteString", SD_BUS_ARGS("q", upid, "s", text, "s", store),
				SD_BUS_NO_RESULT, method_write_string, 0),
	SD_BUS_METHOD_WITH_ARGS("ReadInfo", SD_BUS_ARGS("q", upid), SD_BUS_RESULT("a{sv}", info),
				method_read_info, 0),
	SD_BUS_METHOD_WITH_ARGS("List", SD_BUS_ARGS("b", modified), SD_BUS_RESULT("o", job),
				method_list, 0),
	SD_BUS_METHOD_WITH_ARGS("ListKnown", SD_BUS_NO_ARGS, SD_BUS_RESULT("a(qsssdd)", parameters),
				method_list_known, 0),
	SD_BUS_VTABLE_END,
};

const struct interface parameters_interface = { DBUS_NAME ".Parameters", vtable, ON_DRIVE };
