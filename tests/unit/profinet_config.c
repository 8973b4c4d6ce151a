// SPDX-License-Identifier: GPL-2.0-or-later
/* PROFINET's keys and GSDML files: the plans and maps that they give, and the refusals. */
#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/failure.h"
#include "bus/profinet/gsdml.h"
#include "bus/profinet/profinet.h"
#include "bus/profinet/roles.h"
#include "core/map.h"

/* Last, since its macro fail() has the name of one of the daemon's functions. */
#include <cmocka.h>

#define BUS   "cycle = 2ms\naddress = 10.0.0.1/16\n"
#define FILE_ "gsdml = tests/sim/profinet/GSDML-linmot-sim.xml\n"
#define DRIVE FILE_ "address = 10.0.0.2\nparameter_order = not-reversed\n"

struct row {
	const char *given;
	const char *expected;
};

static int parse(struct config **config, const char *bus_keys, const char *drive_keys)
{
	char text[1024];

	snprintf(text, sizeof(text),
		 "[bus b]\nprotocol = profinet\ninterface = eth0\n%s\n[drive d]\nbus = b\n%s\n",
		 bus_keys, drive_keys);
	return config_parse("test.conf", text, strlen(text), config);
}

static const struct drive_config *drive_of(const struct config *config)
{
	return STAILQ_FIRST(&STAILQ_FIRST(&config->buses)->drives);
}

static void assert_refused(int error, const char *expected)
{
	if (!error || !strstr(failure_text(error), expected)) {
		print_error("expected '%s', got '%s'\n", expected,
			    error ? failure_text(error) : "");
		assert_true(false);
	}
}

static void assert_roles(const struct pn_plan *plan, const char *expected)
{
	char text[256] = "";

	for (unsigned int i = 0; i < plan->submodule_count; i++) {
		size_t length = strlen(text);

		if (plan->submodules[i].role != PN_ROLE_NONE)
			snprintf(text + length, sizeof(text) - length, " %u:%s",
				 plan->submodules[i].slot, pn_role_names[plan->submodules[i].role]);
	}
	assert_string_equal(text + 1, expected);
}

static void modules_fill_the_slots(void **state)
{
	static const struct row rows[] = {
		{ DRIVE, "1:control_status 2:command 3:state_var 4:config 5:actual_position "
			 "6:demand_position 7:warn_word" },
		{ DRIVE "read_upids = 0x1B93 0x1BAF",
		  "1:control_status 2:command 3:state_var 4:config 5:monitoring_1 6:monitoring_2 "
		  "7:actual_position" },
		{ DRIVE "modules = error_code state_var",
		  "1:control_status 2:state_var 3:error_code" },
		{ DRIVE "module_overrides = demand-current = 0xfa4e0003",
		  "1:control_status 2:command 3:state_var 4:config 5:demand_current "
		  "6:actual_position 7:demand_position" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		const struct profinet_drive_settings *settings;
		struct config *config;

		assert_int_equal(parse(&config, BUS, rows[i].given), 0);
		settings = drive_of(config)->settings;
		assert_roles(&settings->plan, rows[i].expected);
		config_unref(config);
	}
}

/* Each entry as its offset and length, with b and w for its swaps; outputs follow inputs. */
static void assert_map(const struct map *map, const char *expected)
{
	__autofree char *text = NULL;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	for (int output = 0; output < 2; output++) {
		fprintf(out, output ? " | %u" : "%u",
			output ? map->output_frames[0] : map->input_frames[0]);
		for (const struct linmot_map_entry *entry = map->entries;
		     entry < map->entries + map->count; entry++)
			if ((entry->field >= LINMOT_FIELD_CONTROL_WORD) == output)
				fprintf(out, " %u+%u%s%s", entry->offset, entry->length,
					entry->flags & LINMOT_MAP_SWAP_BYTES ? "b" : "",
					entry->flags & LINMOT_MAP_SWAP_WORDS ? "w" : "");
	}
	fclose(out);
	assert_string_equal(text, expected);
}

static void orders_set_the_swaps(void **state)
{
#define SOME FILE_ "address = 10.0.0.2\nmodules = command config actual_position\n"
	static const struct row rows[] = {
		{ SOME "parameter_order = not-reversed",
		  "40 4+2b 9+2b 11+2b 13+4b 19+4bw | "
		  "40 5+2b 8+2b 10+4b 14+4b 18+4b 22+4b 26+2b 30+2b 32+2b 34+4b" },
		{ SOME "parameter_order = reversed\nbyte_order = not-reversed\n"
		       "word_order = not-reversed",
		  "40 4+2 9+2 11+2 13+4 19+4 | 40 5+2 8+2 10+4w 14+4w 18+4w 22+4w 30+2 32+2 34+4" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct config *config;
		struct map map = {};

		assert_int_equal(parse(&config, BUS, rows[i].given), 0);
		profinet_fill_map(drive_of(config), &map);
		assert_map(&map, rows[i].expected);
		config_unref(config);
	}
}

static void supervision_in_cycles(void **state)
{
	static const struct {
		const char *cycle;
		const char *drive;
		uint16_t cycles;
	} rows[] = {
		{ "1ms", DRIVE, 50 },
		{ "8ms", DRIVE, 10 },
		{ "512ms", DRIVE, 3 },
		{ "4ms", DRIVE "supervision = 15ms", 3 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
		struct config *config;
		char bus[64];

		snprintf(bus, sizeof(bus), "address = 10.0.0.1/8\ncycle = %s", rows[i].cycle);
		assert_int_equal(parse(&config, bus, rows[i].drive), 0);
		assert_int_equal(profinet_hold_cycles(drive_of(config)), rows[i].cycles);
		config_unref(config);
	}
}

static void keys_refused(void **state)
{
#define NEXT DRIVE "[drive e]\nbus = b\nparameter_order = reversed\n" FILE_
	static const struct row bus_rows[] = {
		{ "cycle = 3ms\naddress = 10.0.0.1/8", ":4: PROFINET has no such cycle" },
		{ "cycle = 500us\naddress = 10.0.0.1/8", "no such cycle" },
		{ "cycle = 1ms\naddress = 10.0.0.1", "with a prefix length" },
		{ "cycle = 1ms\naddress = 10.0.0.1/31", "with a prefix length" },
		{ "cycle = 1ms\naddress = 10.0.0.255/24", "no device can have" },
		{ "cycle = 1ms\naddress = 127.0.0.1/8", "no device can have" },
		{ "cycle = 1ms\naddress = 10.0.0.2/8", "the bus's own address" },
		{ "cycle = 1ms\naddress = 10.0.1.1/24", "choose one in 10.0.1.0/24" },
		{ BUS "station = My_PC", "no station name" },
	};
	static const struct row drives[] = {
		{ FILE_ "address = 10.0.0.2", "lacks 'parameter_order'" },
		{ DRIVE "station = -x", "no station name" },
		{ DRIVE "station = a..b", "no station name" },
		{ DRIVE "station = port-001", "taken for a port" },
		{ DRIVE "station = 1.2.3.4", "taken for a port or an address" },
		{ DRIVE "supervision = 5ms", "shorter than 3 cycles" },
		{ DRIVE "write_upids = 0x13A6", "remove the key" },
		{ DRIVE "read_upids = 1 2 3 4 5", "4 monitoring channels" },
		{ DRIVE "read_upids = 1 2 3 4", "no slot left for monitoring_4" },
		{ DRIVE "modules = config monitoring_2\nread_upids = 1",
		  "monitoring_2 has no UPID" },
		{ DRIVE "modules = command", "byte order could not be checked" },
		{ DRIVE "module_overrides = config", "has no module" },
		{ DRIVE "module_overrides = speed=M3", "is unknown" },
		{ DRIVE "module_overrides = monitoring_1=M3", "not in use" },
		{ DRIVE "module_overrides = config=M3", "size of the data is wrong" },
		{ DRIVE "module_overrides = config=M99",
		  "from these: M1 'Control/Status', M2 'MC Cmd Interface', M3" },
		{ DRIVE "access_point = other", "one of these: DAP 'Simulated drive'" },
		{ NEXT "address = 10.0.0.2", "d has this address" },
		{ NEXT "address = 10.0.1.2", "d is node 2 too" },
		{ NEXT "address = 10.0.0.3\nstation = d", "d has this station name" },
		{ "address = 10.0.0.2\nmodules = config\ngsdml = none.xml", "No such file" },
		{ "address = 10.0.0.2\nmodules = config\ngsdml = Makefile", "line 1: bad XML" },
	};
	struct config *config;

	for (size_t i = 0; i < ARRAY_SIZE(bus_rows); i++)
		assert_refused(parse(&config, bus_rows[i].given, DRIVE), bus_rows[i].expected);
	for (size_t i = 0; i < ARRAY_SIZE(drives); i++)
		assert_refused(parse(&config, BUS, drives[i].given), drives[i].expected);
}

static void names_match_tolerantly(void **state)
{
	static const struct {
		const char *name;
		enum pn_role role;
	} rows[] = {
		{ "Control/Status [1 Word DI/DO]", PN_ROLE_CONTROL_STATUS },
		{ "CONTROL / STATUS WORD", PN_ROLE_CONTROL_STATUS },
		{ "MC Interface", PN_ROLE_COMMAND },
		{ "MC_Cmd_Interface 10 Words DO", PN_ROLE_COMMAND },
		{ "Parameter Channel [4 Word DI/DO]", PN_ROLE_CONFIG },
		{ "State Var", PN_ROLE_STATE_VAR },
		{ "Get Current (32 Bit)", PN_ROLE_DEMAND_CURRENT },
		{ "Get Monitoring Channel 2 2 Word DI", PN_ROLE_MONITORING_2 },
		{ "Monitoring Channel 12", PN_ROLE_NONE },
		{ "Get Current Limit", PN_ROLE_NONE },
		{ "Set Demand Position", PN_ROLE_NONE },
		{ "", PN_ROLE_NONE },
	};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		for (enum pn_role role = 0; role < PN_ROLES; role++)
			assert_int_equal(pn_role_is_named(role, rows[i].name),
					 role == rows[i].role);
}

/* A file with a fixed module, a submodule by reference, and every kind of parameter. */
static const char sample[] =
	"<g:Profile><ProfileBody><DeviceIdentity VendorID='0x0001' DeviceID='0x0002'/>"
	"<ApplicationProcess><DeviceAccessPointList>"
	"<DeviceAccessPointItem ID='A' ModuleIdentNumber='0x1' FixedInSlots='0' "
	"MinDeviceInterval='64' ObjectUUID_LocalIndex='9'>"
	"<ApplicationRelations StartupMode='Advanced'><TimingProperties ReductionRatio='1..4 16'/>"
	"</ApplicationRelations>"
	"<UseableModules><ModuleItemRef ModuleItemTarget='C' FixedInSlots='3'/>"
	"<ModuleItemRef ModuleItemTarget='S' AllowedInSlots='9 3..4'/></UseableModules>"
	"<VirtualSubmoduleList><VirtualSubmoduleItem SubmoduleIdentNumber='0x2'><RecordDataList>"
	"<ParameterRecordDataItem Index='7' Length='15'><Const Data='0xFF, 0x0f' ByteOffset='0'/>"
	"<Ref DataType='BitArea' ByteOffset='0' BitOffset='2' BitLength='3' DefaultValue='2'/>"
	"<Ref DataType='Bit' ByteOffset='1' BitOffset='7' DefaultValue='1'/>"
	"<Ref DataType='Integer16' ByteOffset='2' DefaultValue='-2'/>"
	"<Ref DataType='Float32' ByteOffset='4' DefaultValue='1.5'/>"
	"<Ref DataType='VisibleString' ByteOffset='8' Length='3' DefaultValue='ab'/>"
	"<Ref DataType='Unsigned32' ByteOffset='11' DefaultValue='4294967294'/>"
	"</ParameterRecordDataItem>"
	"<ParameterRecordDataItem Index='8' Length='1' TransferSequence='1'/>"
	"<ParameterRecordDataItem Index='9' Length='1' Access='read'/>"
	"</RecordDataList></VirtualSubmoduleItem></VirtualSubmoduleList>"
	"</DeviceAccessPointItem></DeviceAccessPointList>\n"
	"<ModuleList><ModuleItem ID='C' ModuleIdentNumber='0x10'>"
	"<ModuleInfo><Name Value='Control/Status'/></ModuleInfo><UseableSubmodules>"
	"<SubmoduleItemRef SubmoduleItemTarget='CS' UsedInSubslots='2'/></UseableSubmodules>"
	"</ModuleItem>\n<ModuleItem ID='S' ModuleIdentNumber='0x11'>"
	"<ModuleInfo><Name TextId='T'/></ModuleInfo><VirtualSubmoduleList>"
	"<VirtualSubmoduleItem SubmoduleIdentNumber='0x3' API='0'><IOData><Input>"
	"<DataItem DataType='Unsigned8'/><DataItem DataType='OctetString' Length='1'/></Input>"
	"</IOData></VirtualSubmoduleItem></VirtualSubmoduleList></ModuleItem></ModuleList>\n"
	"<SubmoduleList><SubmoduleItem ID='CS' SubmoduleIdentNumber='0x4'><IOData>"
	"<Input><DataItem DataType='Unsigned16'/></Input>"
	"<Output><DataItem DataType='Integer16'/></Output></IOData></SubmoduleItem></SubmoduleList>"
	"<ExternalTextList><PrimaryLanguage><Text TextId='T' Value='Get StateVar [\xb5s]'/>"
	"</PrimaryLanguage></ExternalTextList></ApplicationProcess></ProfileBody></g:Profile>";

static int plan_from(struct pn_plan *plan, const void *bytes, size_t size, unsigned int cycle_ms)
{
	const struct pn_wishes wishes = {
		.needed = 1U << PN_ROLE_CONTROL_STATUS | 1U << PN_ROLE_STATE_VAR,
		.optional = 1U << PN_ROLE_WARN_WORD,
		.cycle_ms = cycle_ms,
	};
	struct gsdml gsdml = {};
	int err = gsdml_parse(&gsdml, bytes, size) ?: pn_plan_make(plan, &gsdml, &wishes);

	gsdml_free(&gsdml);
	return err;
}

static int plan_with(struct pn_plan *plan, const char *old, const char *new)
{
	__autofree char *text = NULL;
	const char *at = strstr(sample, old);

	assert_non_null(at);
	assert_true(asprintf(&text, "%.*s%s%s", (int)(at - sample), sample, new, at + strlen(old)) >
		    0);
	return plan_from(plan, text, strlen(text), 2);
}

static void file_gives_its_plan(void **state)
{
	static const uint8_t record[] = { 0xeb, 0x8f, 0xff, 0xfe, 0x3f, 0xc0, 0x00, 0x00,
					  'a',	'b',  ' ',  0xff, 0xff, 0xff, 0xfe };
	struct pn_plan plan = {};

	assert_int_equal(plan_from(&plan, sample, strlen(sample), 2), 0);
	assert_roles(&plan, "3:control_status 4:state_var");
	assert_int_equal(plan.vendor << 16 | plan.device, 0x00010002);
	assert_int_equal(plan.instance, 9);
	assert_true(plan.advanced_startup);
	assert_int_equal(plan.submodules[1].subslot, 2);
	assert_int_equal(plan.submodules[1].module_ident << 8 | plan.submodules[1].ident, 0x1004);
	assert_int_equal(plan.record_count, 2);
	assert_int_equal(plan.records[0].index, 8);
	assert_int_equal(plan.records[1].size, sizeof(record));
	assert_memory_equal(plan.record_bytes + plan.records[1].offset, record, sizeof(record));

	assert_refused(plan_from(&plan, sample, strlen(sample), 1), "a cycle of 2 ms or more");
	assert_refused(plan_from(&plan, sample, strlen(sample), 8), "take one of 1..4 16");
}

static void file_reads_the_same_however_saved(void **state)
{
	uint8_t wide[2 * sizeof(sample)] = { 0xff, 0xfe };
	struct pn_plan clean = {}, plan = {};

	assert_int_equal(plan_from(&clean, sample, strlen(sample), 2), 0);
	assert_int_equal(plan_with(&plan, "<g:", "\r\n <?xml version='1.0' encoding='UTF-16'?><g:"),
			 0);
	assert_memory_equal(&plan, &clean, sizeof(plan));

	for (size_t i = 0; sample[i]; i++)
		wide[2 + 2 * i] = sample[i];
	assert_int_equal(plan_from(&plan, wide, sizeof(wide), 2), 0);
	assert_memory_equal(&plan, &clean, sizeof(plan));
}

static void files_refused(void **state)
{
#define DEEP "<a><a><a><a><a><a><a><a><a><a><a><a><a><a><a><a>"
	static const char *const rows[][3] = {
		{ "<g:", "<!DOCTYPE a [<!ENTITY b 'c'>]><g:", "line 1: a DOCTYPE with entities" },
		{ "Value='Get", "Value='&b;", "line 4: bad XML: undefined entity" },
		{ "<ProfileBody>", DEEP DEEP, "nested 32 deep" },
		{ "</g:Profile>", "", "line 4: bad XML" },
		{ "<DeviceIdentity", "<Identity", "describes no PROFINET device" },
		{ "0x0002", "0x10000", "DeviceID is '0x10000', not a number up to 65535" },
		{ " ModuleIdentNumber='0x11'", "", "line 3: ModuleItem lacks ModuleIdentNumber" },
		{ "Target='S'", "Target='X'", "module that this refers to is missing" },
		{ "Target='CS'", "Target='X'", "no submodule 'X'" },
		{ "FixedInSlots='3'", "FixedInSlots='0'", "slot 0 is taken twice" },
		{ "FixedInSlots='3'", "FixedInSlots='1..999'", "more than 24 modules" },
		{ "Subslots='2'", "Subslots='1..99999'", "more than 24 submodules" },
		{ "'9 3..4'", "'3'", "no slot left for state_var" },
		{ "API='0'", "API='14848'", "profile 3A00h" },
		{ "'Unsigned8'", "'Date'", "data type 'Date' is not known" },
		{ "'Unsigned8'", "'Unsigned16'", "size of the data is wrong" },
		{ "Get StateVar", "Other", "no module is called 'Get StateVar'; add state_var=ID" },
		{ "</UseableModules>", "<ModuleItemRef ModuleItemTarget='S'/></UseableModules>",
		  "several modules are called" },
		{ "</DeviceAccessPointList>",
		  "<DeviceAccessPointItem ID='B'/></DeviceAccessPointList>", "these: A '', B ''" },
		{ "Length='15'", "Length='14'", "'4294967294' does not fit" },
		{ "Length='15'", "Length='1025'", "not a number up to 1024" },
		{ "'-2'", "'-32769'", "does not fit" },
		{ "BitLength='3'", "BitLength='7'", "not a number up to 6" },
		{ "0x0f'", "0x100'", "does not fit" },
	};
	struct pn_plan plan = {};

	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		assert_refused(plan_with(&plan, rows[i][0], rows[i][1]), rows[i][2]);
}

static void orders_are_judged(void **state)
{
	/* Those of the manual's chapter 11, switch on disabled, and two errors. */
	static const uint16_t states[] = { 0x0200, 0x090f, 0x08c0, 0x0100, 0x0401, 0x04c3 };

	for (size_t i = 0; i < ARRAY_SIZE(states); i++) {
		enum profinet_verdict swapped =
			profinet_judge_state_var(__builtin_bswap16(states[i]));

		assert_int_not_equal(profinet_judge_state_var(states[i]), PROFINET_SWAPPED);
		assert_int_equal(swapped,
				 states[i] == 0x090f ? PROFINET_CANNOT_TELL : PROFINET_SWAPPED);
	}
	assert_int_equal(profinet_judge_state_var(0x0200), PROFINET_RIGHT);
	assert_int_equal(profinet_judge_state_var(0), PROFINET_CANNOT_TELL);

	assert_int_equal(profinet_judge_position(500000, 500003, 499990), PROFINET_RIGHT);
	assert_int_equal(profinet_judge_position(1, 0x00010000, 1), PROFINET_SWAPPED);
	assert_int_equal(profinet_judge_position(-2, (int32_t)0xfffeffff, -2), PROFINET_SWAPPED);
	assert_int_equal(profinet_judge_position(0, 0, 0), PROFINET_CANNOT_TELL);
	assert_int_equal(profinet_judge_position(0, 1, 70000), PROFINET_CANNOT_TELL);
	assert_int_equal(profinet_judge_position(INT32_MAX, 5, INT32_MAX), PROFINET_CANNOT_TELL);
}

static void demand_position_alone_is_not_watched(void **state)
{
	struct profinet_drive own = {};
	struct drive drive = { .state = &own };
	struct config *config;

	assert_int_equal(parse(&config, BUS, DRIVE "modules = config demand_position"), 0);
	drive.config = drive_of(config);
	assert_int_equal(profinet_watch_word_order(&drive), 0);
	assert_null(own.word_order_watch);
	config_unref(config);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(modules_fill_the_slots),
		cmocka_unit_test(orders_set_the_swaps),
		cmocka_unit_test(supervision_in_cycles),
		cmocka_unit_test(keys_refused),
		cmocka_unit_test(names_match_tolerantly),
		cmocka_unit_test(file_gives_its_plan),
		cmocka_unit_test(file_reads_the_same_however_saved),
		cmocka_unit_test(files_refused),
		cmocka_unit_test(orders_are_judged),
		cmocka_unit_test(demand_position_alone_is_not_watched),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
