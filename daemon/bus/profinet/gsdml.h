/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A device's GSDML file. What is not asked for is not checked. All fail as base/failure.h says. */
#ifndef LINMOTD_PROFINET_GSDML_H
#define LINMOTD_PROFINET_GSDML_H

#include "bus/profinet/plan.h"
#include "bus/profinet/xml.h"
#include "common/base.h"

struct gsdml {
	struct xml_node *root;
	uint16_t vendor;
	uint16_t device;
	const struct xml_node *access_points; /* the first of them */
	struct xml_index modules;
	struct xml_index submodules;
	struct xml_index texts;
};

/* @gsdml is all zeros before, and needs gsdml_free() whatever these return. */
int gsdml_parse(struct gsdml *gsdml, const void *bytes, size_t size);
int gsdml_load(struct gsdml *gsdml, const char *path);
void gsdml_free(struct gsdml *gsdml);

/* Of a module or an access point; never NULL. */
const char *gsdml_id(const struct xml_node *module);
const char *gsdml_name(const struct gsdml *gsdml, const struct xml_node *module);

/* Whether @word is the ID, name, order number or ident number of @module. */
bool gsdml_is_called(const struct gsdml *gsdml, const struct xml_node *module, const char *word);

/* Fails at @node's line, for a fault that only the file's maker can mend. */
int gsdml_fail(const struct xml_node *node, const char *format, ...) __printf(2, 3);

#define GSDML_NEEDED (-1)

/* Reads an attribute of up to @max, which is @fallback if missing, or else %GSDML_NEEDED. */
int gsdml_number(const struct xml_node *node, const char *attribute, int64_t fallback, uint32_t max,
		 uint32_t *value);

/* The least value from @from on in a list such as "1..4 7", which may be NULL; or -1. */
int32_t gsdml_list_next(const char *list, uint32_t from);

/* Adds the submodules that @module has by default, with their parameter records. */
int gsdml_plug(const struct gsdml *gsdml, const struct xml_node *module, uint16_t slot,
	       struct pn_plan *plan);

#endif
