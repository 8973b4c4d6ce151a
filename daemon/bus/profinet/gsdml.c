// SPDX-License-Identifier: GPL-2.0-or-later
#include "bus/profinet/gsdml.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "common/number.h"
#include "core/failure.h"
#include "formats/input.h"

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

int gsdml_fail(const struct xml_node *node, const char *format, ...)
{
	char cause[256];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	return fail(-EINVAL, "line %u: %s; take the file as the drive's maker supplies it",
		    node->line, cause);
}

int gsdml_number(const struct xml_node *node, const char *attribute, int64_t fallback, uint32_t max,
		 uint32_t *value)
{
	const char *text = xml_attribute(node, attribute);
	int64_t number = fallback;

	*value = 0;
	if (!text && fallback == GSDML_NEEDED)
		return gsdml_fail(node, "%s lacks %s", node->strings, attribute);
	if (text && linmot_parse_integer(text, 0, max, &number))
		return gsdml_fail(node, "%s is '%.40s', not a number up to %u", attribute, text,
				  max);
	*value = (uint32_t)number;
	return 0;
}

int32_t gsdml_list_next(const char *list, uint32_t from)
{
	unsigned long least = UINT16_MAX + 1UL;

	while (list && isdigit((unsigned char)*(list += strspn(list, " ")))) {
		char *end;
		unsigned long first = strtoul(list, &end, 10);
		unsigned long last = strncmp(end, "..", 2) == 0 ? strtoul(end + 2, &end, 10) :
								  first;

		if (first < from)
			first = from;
		if (first <= last && first < least)
			least = first;
		list = end;
	}
	return least <= UINT16_MAX ? (int32_t)least : -1;
}

static int read_head(struct gsdml *gsdml)
{
	const struct xml_node *identity = xml_find(gsdml->root, "ProfileBody/DeviceIdentity");
	const struct xml_node *process = xml_find(gsdml->root, "ProfileBody/ApplicationProcess");
	uint32_t vendor, device = 0;
	int err;

	gsdml->access_points = xml_find(process, "DeviceAccessPointList/DeviceAccessPointItem");
	if (!identity || !gsdml->access_points)
		return fail(-EINVAL,
			    "it describes no PROFINET device; name the drive's GSDML-*.xml file");
	err = gsdml_number(identity, "VendorID", GSDML_NEEDED, UINT16_MAX, &vendor);
	if (!err)
		err = gsdml_number(identity, "DeviceID", GSDML_NEEDED, UINT16_MAX, &device);
	if (err)
		return err;
	gsdml->vendor = vendor;
	gsdml->device = device;

	if (xml_index_build(&gsdml->modules, xml_find(process, "ModuleList"), "ID") ||
	    xml_index_build(&gsdml->submodules, xml_find(process, "SubmoduleList"), "ID") ||
	    xml_index_build(&gsdml->texts, xml_find(process, "ExternalTextList/PrimaryLanguage"),
			    "TextId"))
		return -ENOMEM;
	return 0;
}

int gsdml_parse(struct gsdml *gsdml, const void *bytes, size_t size)
{
	static const char remedy[] = "name the drive's GSDML-*.xml file, as its maker supplies it";
	struct linmot_problem problem = {};
	int err = xml_parse(bytes, size, &gsdml->root, &problem);

	if (err != -EINVAL)
		return err ?: read_head(gsdml);
	if (problem.line)
		return fail(err, "line %u: %s; %s", problem.line, problem.text, remedy);
	return fail(err, "%s; %s", problem.text, remedy);
}

int gsdml_load(struct gsdml *gsdml, const char *path)
{
	__autofree void *bytes = NULL;
	size_t size;
	int err = input_read_file(path, XML_SIZE_MAX, &bytes, &size);

	if (err == -EFBIG)
		return fail(-EINVAL, "the file is too long; the limit is %zu MiB",
			    XML_SIZE_MAX >> 20);
	if (err)
		return fail(err, "%s; copy the drive's GSDML file to where linmotd may read it",
			    failure_text(err));
	return gsdml_parse(gsdml, bytes, size);
}

void gsdml_free(struct gsdml *gsdml)
{
	xml_index_free(&gsdml->modules);
	xml_index_free(&gsdml->submodules);
	xml_index_free(&gsdml->texts);
	xml_free(gsdml->root);
}

const char *gsdml_id(const struct xml_node *module)
{
	return xml_attribute(module, "ID") ?: "";
}

const char *gsdml_name(const struct gsdml *gsdml, const struct xml_node *module)
{
	const struct xml_node *name = xml_find(module, "ModuleInfo/Name");
	const struct xml_node *text = xml_index_find(&gsdml->texts, xml_attribute(name, "TextId"));

	/* The first versions of the format have the name in place. */
	return xml_attribute(text ?: name, "Value") ?: "";
}

bool gsdml_is_called(const struct gsdml *gsdml, const struct xml_node *module, const char *word)
{
	const char *order = xml_attribute(xml_find(module, "ModuleInfo/OrderNumber"), "Value");
	const char *ident = xml_attribute(module, "ModuleIdentNumber");
	uint32_t wanted, its;

	if (strcasecmp(word, gsdml_id(module)) == 0 ||
	    strcasecmp(word, gsdml_name(gsdml, module)) == 0 ||
	    (order && strcasecmp(word, order) == 0))
		return true;
	return ident && strncasecmp(word, "0x", 2) == 0 &&
	       !linmot_parse_hex(word, UINT32_MAX, &wanted) &&
	       !linmot_parse_hex(ident, UINT32_MAX, &its) && wanted == its;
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
	return gsdml_add_records(item, plan);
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
