// SPDX-License-Identifier: GPL-2.0-or-later
/* A module's submodules, and their default parameter records, which a device expects at each start. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/failure.h"
#include "bus/profinet/gsdml.h"
#include "common/number.h"

#define BYTE_BITS	  8
#define DATA_SIZE_MAX	  1439
#define INTERFACE_SUBSLOT 0x8000

/* The types whose items give no length. */
static const struct {
	const char *name;
	uint8_t size;
} data_types[] = {
	{ "Boolean", 1 },
	{ "Integer8", 1 },
	{ "Integer16", 2 },
	{ "Integer32", 4 },
	{ "Integer64", 8 },
	{ "Unsigned8", 1 },
	{ "Unsigned16", 2 },
	{ "Unsigned32", 4 },
	{ "Unsigned64", 8 },
	{ "Float32", 4 },
	{ "Float64", 8 },
	{ "Unsigned8_S", 1 },
	{ "Integer16_S", 2 },
	{ "Unsigned16_S", 2 },
	{ "Unsigned8+Unsigned8", 2 },
	{ "OctetString2+Unsigned8", 3 },
	{ "Float32+Unsigned8", 5 },
	{ "Float32+Status8", 5 },
	{ "F_MessageTrailer4Byte", 4 },
	{ "F_MessageTrailer5Byte", 5 },
};

/* What is left of a record from a field's offset on. */
struct field {
	const struct xml_node *node;
	uint8_t *bytes;
	size_t room;
};

static int fail_value(const struct field *field, const char *text)
{
	return gsdml_fail(field->node, "the value '%.40s' does not fit its type or its record",
			  text);
}

/* Such as "0x01,0x02". */
static int put_octets(const struct field *field, const char *text)
{
	size_t count = 0;

	for (const char *at = text; *(at += strspn(at, ", "));) {
		size_t length = strcspn(at, ", ");
		char word[sizeof("0x00")];
		uint32_t value;

		if (length >= sizeof(word) || count == field->room)
			return fail_value(field, text);
		snprintf(word, sizeof(word), "%.*s", (int)length, at);
		if (linmot_parse_hex(word, UINT8_MAX, &value))
			return fail_value(field, text);
		field->bytes[count++] = value;
		at += length;
	}
	return 0;
}

static int put_string(const struct field *field, const char *text)
{
	uint32_t length;
	int err = gsdml_number(field->node, "Length", (int64_t)strlen(text), field->room, &length);

	if (err)
		return err;
	if (strlen(text) > length || length > field->room)
		return fail_value(field, text);
	memset(field->bytes, ' ', length);
	memcpy(field->bytes, text, strnlen(text, length));
	return 0;
}

static int put_bits(const struct field *field, const char *text)
{
	uint32_t offset, length = 0, mask;
	int err = gsdml_number(field->node, "BitOffset", 0, BYTE_BITS - 1, &offset);
	int64_t value;

	err = err ?: gsdml_number(field->node, "BitLength", 1, BYTE_BITS - offset, &length);
	if (err)
		return err;
	mask = (1U << length) - 1;
	if (!field->room || linmot_parse_integer(text, 0, mask, &value))
		return fail_value(field, text);
	field->bytes[0] = (field->bytes[0] & ~(mask << offset)) | value << offset;
	return 0;
}

/* Returns the size of the number, whose bits go to *@bits, or 0 if @text is not of that type. */
static size_t encode_number(const char *type, const char *text, uint64_t *bits)
{
	bool is_signed = strncmp(type, "Integer", strlen("Integer")) == 0;
	unsigned long width = strtoul(type + strcspn(type, "123456789"), NULL, 10);
	union {
		float narrow;
		double wide;
		uint32_t bits32;
		uint64_t bits64;
	} real;
	int64_t max, value;
	double decimal;

	if (strcmp(type, "Float32") == 0 || strcmp(type, "Float64") == 0) {
		if (linmot_parse_decimal(text, &decimal, NULL))
			return 0;
		if (width == 32)
			real.narrow = (float)decimal;
		else
			real.wide = decimal;
		*bits = width == 32 ? real.bits32 : real.bits64;
		return width / BYTE_BITS;
	}
	if ((!is_signed && strncmp(type, "Unsigned", strlen("Unsigned")) != 0) ||
	    (width != 8 && width != 16 && width != 32 && width != 64))
		return 0;
	max = width == 64 ? INT64_MAX : (INT64_C(1) << (width - is_signed)) - 1;
	if (linmot_parse_integer(text, is_signed ? -max - 1 : 0, max, &value))
		return 0;
	*bits = value;
	return width / BYTE_BITS;
}

static int put_default(const struct field *field)
{
	const char *type = xml_attribute(field->node, "DataType") ?: "";
	const char *text = xml_attribute(field->node, "DefaultValue") ?: "";
	uint64_t bits = 0;
	size_t size;

	if (strcmp(type, "Bit") == 0 || strcmp(type, "BitArea") == 0)
		return put_bits(field, text);
	if (strcmp(type, "OctetString") == 0)
		return put_octets(field, text);
	if (strcmp(type, "VisibleString") == 0)
		return put_string(field, text);
	size = encode_number(type, text, &bits);
	if (!size || size > field->room)
		return fail_value(field, text);
	for (; size--; bits >>= BYTE_BITS)
		field->bytes[size] = (uint8_t)bits;
	return 0;
}

static int put_constant(const struct field *field)
{
	return put_octets(field, xml_attribute(field->node, "Data") ?: "");
}

static int put_fields(const struct xml_node *item, const char *name,
		      int (*put)(const struct field *field), struct field record)
{
	xml_for_each(node, item, name) {
		uint32_t offset;
		int err = gsdml_number(node, "ByteOffset", 0, record.room, &offset);

		err = err   ?:
			      put(&(struct field){ node, record.bytes + offset,
						   record.room - offset });
		if (err)
			return err;
	}
	return 0;
}

/* A submodule's records that have a transfer sequence go first, in that order. */
static void insert(struct pn_plan *plan, const struct pn_record *record)
{
	struct pn_record *at = &plan->records[plan->record_count++];

	for (; at > plan->records && at[-1].slot == record->slot &&
	       at[-1].subslot == record->subslot && record->sequence &&
	       (!at[-1].sequence || at[-1].sequence > record->sequence);
	     at--)
		*at = at[-1];
	*at = *record;
}

static int add_record(const struct xml_node *item, struct pn_plan *plan)
{
	const struct pn_submodule *submodule = &plan->submodules[plan->submodule_count - 1];
	uint32_t index, size = 0, sequence = 0, used = 0;
	int err = gsdml_number(item, "Index", GSDML_NEEDED, UINT16_MAX, &index);
	struct field record = {};

	err = err ?: gsdml_number(item, "Length", GSDML_NEEDED, PN_RECORD_SIZE_MAX, &size);
	err = err ?: gsdml_number(item, "TransferSequence", 0, UINT16_MAX, &sequence);
	if (err)
		return err;
	for (unsigned int i = 0; i < plan->record_count; i++)
		used += plan->records[i].size;
	if (plan->record_count == PN_RECORDS_MAX || used + size > PN_RECORD_BYTES_MAX)
		return fail(
			-EINVAL,
			"that makes more than %d parameter records or %d bytes of them; choose fewer modules",
			PN_RECORDS_MAX, PN_RECORD_BYTES_MAX);

	insert(plan, &(struct pn_record){ submodule->slot, submodule->subslot, index, sequence,
					  used, size });
	record.bytes = plan->record_bytes + used;
	record.room = size;
	err = put_fields(item, "Const", put_constant, record);
	return err ?: put_fields(item, "Ref", put_default, record);
}

static int add_records(const struct xml_node *item, struct pn_plan *plan)
{
	xml_for_each(record, item, "RecordDataList/ParameterRecordDataItem") {
		const char *access = xml_attribute(record, "Access");
		int err = !access || strstr(access, "prm") ? add_record(record, plan) : 0;

		if (err)
			return err;
	}
	return 0;
}

static int item_size(const struct xml_node *item, uint32_t *size)
{
	const char *type = xml_attribute(item, "DataType") ?: "";

	for (size_t i = 0; i < ARRAY_SIZE(data_types); i++) {
		if (strcmp(type, data_types[i].name) == 0) {
			*size = data_types[i].size;
			return 0;
		}
	}
	if (!xml_attribute(item, "Length"))
		return gsdml_fail(item, "the size of the data type '%.40s' is not known", type);
	return gsdml_number(item, "Length", GSDML_NEEDED, DATA_SIZE_MAX, size);
}

static int data_size(const struct xml_node *submodule, const char *path, uint16_t *total)
{
	xml_for_each(item, submodule, path) {
		uint32_t size = 0;
		int err = item_size(item, &size);

		if (err)
			return err;
		if (*total + size > DATA_SIZE_MAX)
			return gsdml_fail(item, "a submodule has more data than a frame holds");
		*total += size;
	}
	return 0;
}

static int add_submodule(const struct xml_node *item, struct pn_submodule submodule,
			 struct pn_plan *plan)
{
	uint32_t api;
	int err = gsdml_number(item, "API", 0, UINT32_MAX, &api);

	if (!err)
		err = gsdml_number(item, "SubmoduleIdentNumber", GSDML_NEEDED, UINT32_MAX,
				   &submodule.ident);
	err = err ?: data_size(item, "IOData/Input/DataItem", &submodule.input.size);
	err = err ?: data_size(item, "IOData/Output/DataItem", &submodule.output.size);
	if (err)
		return err;
	if (api)
		return fail(
			-EINVAL,
			"line %u: the submodule belongs to the profile %04Xh, which is not supported; take the file for LinMot's own modules",
			item->line, api);
	for (unsigned int i = 0; i < plan->submodule_count; i++)
		if (plan->submodules[i].slot == submodule.slot &&
		    plan->submodules[i].subslot == submodule.subslot)
			return gsdml_fail(item, "subslot %u is taken twice", submodule.subslot);
	if (plan->submodule_count == PN_SUBMODULES_MAX)
		return fail(-EINVAL, "that makes more than %d submodules; choose fewer modules",
			    PN_SUBMODULES_MAX);
	plan->submodules[plan->submodule_count++] = submodule;
	return add_records(item, plan);
}

static int add_to_subslots(const struct xml_node *item, const char *subslots,
			   struct pn_submodule submodule, struct pn_plan *plan)
{
	int err = 0;

	for (int32_t subslot = gsdml_list_next(subslots, 0); subslot >= 0 && !err;
	     subslot = gsdml_list_next(subslots, subslot + 1)) {
		submodule.subslot = subslot;
		err = add_submodule(item, submodule, plan);
	}
	return err;
}

static int add_referenced(const struct gsdml *gsdml, const struct xml_node *reference,
			  struct pn_submodule submodule, struct pn_plan *plan)
{
	const char *target = xml_attribute(reference, "SubmoduleItemTarget");
	const struct xml_node *item = xml_index_find(&gsdml->submodules, target);
	int err;

	if (!item)
		return gsdml_fail(reference, "there is no submodule '%.60s'", target ?: "");
	err = add_to_subslots(item, xml_attribute(reference, "FixedInSubslots"), submodule, plan);
	return err   ?:
		       add_to_subslots(item, xml_attribute(reference, "UsedInSubslots"), submodule,
				       plan);
}

int gsdml_plug(const struct gsdml *gsdml, const struct xml_node *module, uint16_t slot,
	       struct pn_plan *plan)
{
	const struct xml_node *system = xml_find(module, "SystemDefinedSubmoduleList");
	struct pn_submodule submodule = { .slot = slot, .role = PN_ROLE_NONE };
	int err = gsdml_number(module, "ModuleIdentNumber", GSDML_NEEDED, UINT32_MAX,
			       &submodule.module_ident);

	xml_for_each(item, module, "VirtualSubmoduleList/VirtualSubmoduleItem")
		err = err   ?:
			      add_to_subslots(item, xml_attribute(item, "FixedInSubslots") ?: "1",
					      submodule, plan);
	for (const struct xml_node *item = system ? system->child : NULL; item && !err;
	     item = item->next) {
		uint32_t subslot;

		err = gsdml_number(item, "SubslotNumber", INTERFACE_SUBSLOT, UINT16_MAX, &subslot);
		submodule.subslot = subslot;
		err = err ?: add_submodule(item, submodule, plan);
	}
	xml_for_each(reference, module, "UseableSubmodules/SubmoduleItemRef")
		err = err ?: add_referenced(gsdml, reference, submodule, plan);
	return err;
}
