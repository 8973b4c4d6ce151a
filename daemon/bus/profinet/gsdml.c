// SPDX-License-Identifier: GPL-2.0-or-later
#include "bus/profinet/gsdml.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/failure.h"
#include "common/number.h"
#include "formats/input.h"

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
