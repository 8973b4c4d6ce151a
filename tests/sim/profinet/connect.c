// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Checks a Connect request. The status names the block and the number of its bad field, counted
 * from the block's type; the first fault found is the one reported.
 */
#include <string.h>

#include "profinet.h"

enum block_type {
	AR_REQUEST = 0x0101,
	IOCR_REQUEST = 0x0102,
	ALARM_REQUEST = 0x0103,
	EXPECTED_SUBMODULES = 0x0104,
};

#define FIELD_LENGTH		  1
#define AR_ACTIVE_WITH_PARAMETERS 0x00000011
#define AR_ADVANCED_START_UP	  BIT(30)
#define LEAST_IO_BYTES		  40
#define MOST_IO_BYTES		  1440
#define TICKS_PER_MS		  32
#define LONGEST_HOLD_TICKS	  (1920 * TICKS_PER_MS)
#define FRAME_ID_OPEN		  0xffff

struct parser {
	struct pn_node *pn;
	struct pn_ar *ar;
	enum block_type block;
	uint32_t status;
	bool advanced;
	/* The rest of each IOCR block, which needs the expected submodules first. */
	struct pn_reader layouts[PN_DIRECTIONS];
};

static void fail(struct parser *parser, uint32_t status, const char *cause)
{
	if (parser->status)
		return;
	parser->status = status;
	pn_refuse(parser->pn, SIM_VIOLATION, "Connect: %s", cause);
}

static bool require(struct parser *parser, bool good, uint8_t field, const char *cause)
{
	/* The status has the last two kinds of block the other way round. */
	static const uint8_t codes[] = { 1, 2, 4, 3 };

	if (!good)
		fail(parser, PN_STATUS(0x81, codes[parser->block - AR_REQUEST], field), cause);
	return good;
}

static uint16_t ranged(struct parser *parser, struct pn_reader *in, uint16_t least, uint16_t most,
		       uint8_t field, const char *cause)
{
	uint16_t value = pn_get16(in);

	require(parser, value >= least && value <= most, field, cause);
	return value;
}

static void require_end(struct parser *parser, const struct pn_reader *in)
{
	require(parser, !in->overrun && !in->left, FIELD_LENGTH,
		"a block's length does not fit its contents");
}

static void parse_ar(struct parser *parser, struct pn_reader *in)
{
	static const uint8_t nil[PN_UUID_BYTES],
		object[] = { 0xde, 0xa0, 0x00, 0x00, 0x6c, 0x97, 0x11, 0xd1, 0x82, 0x71 };
	struct pn_ar *ar = parser->ar;
	struct pn_reader name;
	uint32_t properties;

	ranged(parser, in, 1, 1, 4, "the AR type must be 1");
	pn_get_uuid(in, ar->uuid);
	require(parser, memcmp(ar->uuid, nil, PN_UUID_BYTES) != 0, 5, "the AR UUID is zero");
	ar->session_key = pn_get16(in);
	pn_get_bytes(in, ar->controller_mac, ETH_ALEN);
	require(parser,
		!(ar->controller_mac[0] & 1) && memcmp(ar->controller_mac, nil, ETH_ALEN) != 0, 7,
		"the controller's MAC address is no station's");
	pn_get_uuid(in, ar->controller_object);
	require(parser, !memcmp(ar->controller_object, object, sizeof(object)), 8,
		"the controller's object UUID must begin with dea00000-6c97-11d1-8271");
	properties = pn_get32(in);
	parser->advanced = properties & AR_ADVANCED_START_UP;
	require(parser, (properties & ~AR_ADVANCED_START_UP) == AR_ACTIVE_WITH_PARAMETERS, 9,
		"the AR properties must be 00000011h or 40000011h");
	ar->activity_timeout_100ms = ranged(parser, in, 1, 1000, 10,
					    "activity time-out: 1 to 1000");
	ranged(parser, in, ETH_P_PROFINET, ETH_P_PROFINET, 11, "the real-time port must be 8892h");
	name = pn_get_part(in, ranged(parser, in, 1, PN_NAME_BYTES, 12, "name length: 1 to 240"));
	require_end(parser, in);
	require(parser, pn_name_valid((const char *)name.at, name.left), 13,
		"the controller's name must be lower-case labels, as in DNS");
}

static void parse_frame_id(struct parser *parser, struct pn_reader *in, enum pn_direction direction,
			   uint32_t rt_class)
{
	uint16_t first = rt_class == 1 ? 0xc000 : 0x8000, last = rt_class == 1 ? 0xf7ff : 0xbbff;
	uint16_t id = pn_get16(in);

	require(parser,
		(id >= first && id <= last) || (direction == PN_OUTPUT && id == FRAME_ID_OPEN), 9,
		"the frame ID is outside the range of its RT class");
	/* The output's is the device's to choose, whatever was proposed. */
	parser->ar->iocrs[direction].frame_id =
		direction == PN_INPUT ? id : (uint16_t)(first + 0x2000 + parser->pn->node->address);
}

static void parse_timing(struct parser *parser, struct pn_reader *in, struct pn_iocr *iocr)
{
	uint16_t clock = pn_get16(in), reduction = pn_get16(in), watchdog;
	uint32_t offset;

	require(parser, clock >= TICKS_PER_MS && clock <= 128 && powerof2(clock), 10,
		"the send clock must be 32, 64 or 128");
	require(parser, reduction && reduction <= 512 && powerof2(reduction), 11,
		"the reduction ratio must be a power of two up to 512");
	iocr->ticks = (uint32_t)clock * reduction;
	ranged(parser, in, 1, reduction, 12, "phase: 1 to the reduction ratio");
	pn_get16(in);
	offset = pn_get32(in);
	require(parser, offset == UINT32_MAX || offset < (uint32_t)clock * PN_TICK_NS, 14,
		"the send offset is past the send clock");
	watchdog = pn_get16(in);
	iocr->hold_factor = pn_get16(in);
	require(parser, watchdog >= 3 && (uint64_t)watchdog * iocr->ticks <= LONGEST_HOLD_TICKS, 15,
		"the watchdog must be 3 cycles at least, and 1.92 s at most");
	require(parser,
		iocr->hold_factor >= 3 &&
			(uint64_t)iocr->hold_factor * iocr->ticks <= LONGEST_HOLD_TICKS,
		16, "the data hold time must be 3 cycles at least, and 1.92 s at most");
}

static void parse_iocr(struct parser *parser, struct pn_reader *in)
{
	uint16_t type = ranged(parser, in, 1, 2, 4, "the IOCR type must be 1 or 2");
	enum pn_direction direction = type == 1 ? PN_INPUT : PN_OUTPUT;
	struct pn_iocr *iocr = &parser->ar->iocrs[direction];
	const struct pn_iocr *other = &parser->ar->iocrs[!direction];
	uint32_t rt_class;

	require(parser, !iocr->length, 4, "two IOCRs of one direction");
	iocr->reference = pn_get16(in);
	require(parser, !other->length || other->reference != iocr->reference, 5,
		"both IOCRs have one reference");
	ranged(parser, in, ETH_P_PROFINET, ETH_P_PROFINET, 6, "an IOCR's EtherType must be 8892h");
	rt_class = pn_get32(in);
	require(parser, rt_class == 2 || (rt_class == 1 && !parser->advanced), 7,
		"the RT class must be 2, or 1 with the legacy start-up");
	iocr->length = ranged(parser, in, LEAST_IO_BYTES, MOST_IO_BYTES, 8,
			      "IOCR length: 40 to 1440");
	parse_frame_id(parser, in, direction, rt_class);
	parse_timing(parser, in, iocr);
	iocr->tag = ranged(parser, in, 0xc000, 0xc000, 17, "an IOCR's tag must be C000h");
	pn_get_part(in, ETH_ALEN);
	ranged(parser, in, 1, 1, 19, "an IOCR must have one API");
	require(parser, !pn_get32(in), 20, "the API must be 0");
	parser->layouts[direction] = *in;
}

static void parse_alarm(struct parser *parser, struct pn_reader *in)
{
	struct pn_ar *ar = parser->ar;

	require(parser, !ar->alarm_retries, 4, "two alarm CRs");
	ranged(parser, in, 1, 1, 4, "the alarm CR type must be 1");
	ranged(parser, in, ETH_P_PROFINET, ETH_P_PROFINET, 5,
	       "the alarms' EtherType must be 8892h");
	require(parser, !pn_get32(in), 6, "the alarm CR properties must be 0");
	ar->alarm_timeout_100ms = ranged(parser, in, 1, 100, 7, "alarm time-out: 1 to 100");
	ar->alarm_retries = ranged(parser, in, 3, 15, 8, "alarm retries: 3 to 15");
	ar->alarm_reference = pn_get16(in);
	ranged(parser, in, PN_ALARM_BYTES, 1432, 10, "largest alarm: 200 to 1432");
	ranged(parser, in, 0xc000, 0xc000, 11, "the high alarms' tag must be C000h");
	ranged(parser, in, 0xa000, 0xa000, 12, "the low alarms' tag must be A000h");
	require_end(parser, in);
}

static struct pn_submodule *find_submodule(struct pn_ar *ar, uint16_t slot, uint16_t subslot)
{
	struct pn_submodule *submodule;

	pn_for_each_submodule(submodule, ar) {
		if (submodule->slot == slot && submodule->subslot == subslot)
			return submodule;
	}
	return NULL;
}

static void parse_submodule(struct parser *parser, struct pn_reader *in, uint16_t slot,
			    uint32_t module_ident)
{
	struct pn_submodule submodule = {
		.slot = slot,
		.module_ident = module_ident,
		.data_offsets = { -1, -1 },
		.iocs_offsets = { -1, -1 },
	};
	struct pn_ar *ar = parser->ar;
	uint16_t kind;

	submodule.subslot = pn_get16(in);
	require(parser, submodule.subslot && !find_submodule(ar, slot, submodule.subslot), 10,
		"a subslot is 0, or is expected twice");
	submodule.ident = pn_get32(in);
	kind = ranged(parser, in, 0, 3, 12, "submodule properties: 0 to 3");
	submodule.has[PN_INPUT] = kind != 2;
	submodule.has[PN_OUTPUT] = kind >= 2;
	for (enum pn_direction direction = PN_INPUT; direction < PN_DIRECTIONS; direction++) {
		if (!submodule.has[direction])
			continue;
		require(parser, pn_get16(in) == direction + 1, 13,
			"a data description's direction does not fit the submodule's properties");
		submodule.sizes[direction] =
			ranged(parser, in, !!kind, kind ? MOST_IO_BYTES - 1 : 0, 14,
			       "a data length does not fit the submodule's properties");
		ranged(parser, in, 0x0101, 0x0101, 15, "IOCS and IOPS have one byte each");
	}
	if (require(parser, ar->submodule_count < PN_SUBMODULES, 9, "too many submodules"))
		ar->submodules[ar->submodule_count++] = submodule;
}

static void parse_expected(struct parser *parser, struct pn_reader *in)
{
	uint16_t slots = ranged(parser, in, 1, PN_LAST_SLOT + 1, 4, "API count: 1 to 8");

	while (slots-- && !parser->status) {
		const struct pn_submodule *known;
		uint16_t slot, count;
		uint32_t ident;

		require(parser, !pn_get32(in), 5, "the API must be 0");
		slot = ranged(parser, in, 0, PN_LAST_SLOT, 6, "the drive has slots 0 to 7 (5.2)");
		pn_for_each_submodule(known, parser->ar)
			require(parser, known->slot != slot, 6, "a slot is expected twice");
		ident = pn_get32(in);
		require(parser, ident, 7, "a module ident is 0");
		ranged(parser, in, 0, 0, 8, "the module properties must be 0");
		count = ranged(parser, in, 1, PN_SUBMODULES, 9, "submodule count: 1 to 16");
		while (count-- && !parser->status)
			parse_submodule(parser, in, slot, ident);
	}
	require_end(parser, in);
}

/* A frame has the data and IOPS of its own direction, and an IOCS for the other one. */
static void parse_places(struct parser *parser, enum pn_direction frame, bool iocs, bool *used)
{
	struct pn_reader *in = &parser->layouts[frame];
	enum pn_direction direction = iocs ? !frame : frame;
	uint8_t field = iocs ? 25 : 21;
	struct pn_submodule *submodule;

	for (uint16_t count = pn_get16(in); count && !parser->status; count--) {
		uint16_t slot = pn_get16(in), subslot = pn_get16(in), offset = pn_get16(in);
		unsigned int end;
		int *place;

		submodule = find_submodule(parser->ar, slot, subslot);
		if (!require(parser, submodule && submodule->has[direction], field + 2,
			     "an IOCR places data or an IOCS that no expected submodule has"))
			return;
		place = iocs ? &submodule->iocs_offsets[frame] : &submodule->data_offsets[frame];
		require(parser, *place < 0, field + 2, "an IOCR places a submodule twice");
		*place = offset;
		end = offset + (iocs ? 0 : submodule->sizes[frame]) + 1U;
		if (!require(parser, end <= parser->ar->iocrs[frame].length, field + 3,
			     "an IOCR places something past its length"))
			return;
		for (unsigned int i = offset; i < end; i++) {
			require(parser, !used[i], field + 3,
				"an IOCR's data, IOPS and IOCS overlap");
			used[i] = true;
		}
	}
	pn_for_each_submodule(submodule, parser->ar) {
		int place = iocs ? submodule->iocs_offsets[frame] : submodule->data_offsets[frame];

		require(parser, place >= 0 || !submodule->has[direction], field,
			"an IOCR lacks a submodule's data or IOCS; one without data is an input");
	}
}

static void check_whole(struct parser *parser)
{
	struct pn_ar *ar = parser->ar;
	struct pn_submodule *submodule;

	if (!ar->iocrs[PN_INPUT].length || !ar->iocrs[PN_OUTPUT].length)
		fail(parser, PN_IOCR_MISSING, "an input and an output IOCR are needed");
	if (!ar->alarm_retries)
		fail(parser, PN_ALARM_CR_MISSING, "the alarm CR is missing");

	parser->block = EXPECTED_SUBMODULES;
	require(parser, find_submodule(ar, 0, 1), 6, "slot 0, subslot 1 is not expected");
	pn_modules_match(parser->pn, ar);
	pn_for_each_submodule(submodule, ar) {
		static const uint16_t none[PN_DIRECTIONS];
		const uint16_t *sizes = submodule->module ? submodule->module->sizes : none;

		require(parser,
			submodule->match != PN_MATCHES ||
				!memcmp(submodule->sizes, sizes, sizeof(none)),
			14, "a submodule's data lengths are not those of the GSDML file");
	}

	parser->block = IOCR_REQUEST;
	for (enum pn_direction frame = PN_INPUT; frame < PN_DIRECTIONS && !parser->status;
	     frame++) {
		bool used[MOST_IO_BYTES] = { 0 };

		parse_places(parser, frame, false, used);
		parse_places(parser, frame, true, used);
		require_end(parser, &parser->layouts[frame]);
	}
}

uint32_t pn_connect_parse(struct pn_call *call, struct pn_ar *ar)
{
	struct parser parser = { .pn = call->pn, .ar = ar };
	bool first = true;

	do {
		struct pn_reader body;

		parser.block = pn_get_block(&call->request, &body);
		if (call->request.overrun)
			fail(&parser, PN_BAD_LENGTH, "a block is longer than the request");
		else if (first != (parser.block == AR_REQUEST))
			fail(&parser, PN_UNKNOWN_BLOCK, "the AR block must come first, and once");
		else if (parser.block == AR_REQUEST)
			parse_ar(&parser, &body);
		else if (parser.block == IOCR_REQUEST)
			parse_iocr(&parser, &body);
		else if (parser.block == ALARM_REQUEST)
			parse_alarm(&parser, &body);
		else if (parser.block == EXPECTED_SUBMODULES)
			parse_expected(&parser, &body);
		else
			fail(&parser, PN_UNKNOWN_BLOCK, "a block of an unknown type or version");
		first = false;
	} while (call->request.left && !parser.status);

	if (!parser.status)
		check_whole(&parser);
	return parser.status;
}
