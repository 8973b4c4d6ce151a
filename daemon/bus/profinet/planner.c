// SPDX-License-Identifier: GPL-2.0-or-later
/* Chooses a drive's modules from its GSDML file, and gives each a slot. */
/* Makes a drive's plan from its GSDML file and its keys. */
#include <errno.h>
#include <linux/linmot_netlink.h>
#include <linux/linmot_profinet.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "base/failure.h"
#include "bus/profinet/gsdml.h"
#include "bus/profinet/roles.h"

#define REFERENCES	"UseableModules/ModuleItemRef"
#define REFERENCES_MAX	4096
#define CLOCKS_PER_MS	32
#define LIST_SIZE	480
#define LIST_ENTRY_SIZE 100

/* What is in a slot. @reference is NULL for the access point. */
struct place {
	const struct xml_node *reference;
	const struct xml_node *module;
	uint16_t slot;
	enum pn_role role;
};

struct planner {
	const struct gsdml *gsdml;
	const struct pn_wishes *wishes;
	const struct xml_node *access_point;
	struct pn_plan *plan;
	struct place places[PN_SUBMODULES_MAX];
	unsigned int count;
};

/* As many of a file's modules as a message can hold. */
struct list {
	char text[LIST_SIZE + sizeof(" and 4294967295 more")];
	unsigned int left_out;
};

static void list_add(struct list *list, const struct gsdml *gsdml, const struct xml_node *module)
{
	size_t length = strlen(list->text);
	char entry[LIST_ENTRY_SIZE];

	snprintf(entry, sizeof(entry), "%s%.40s '%.50s'", length ? ", " : "", gsdml_id(module),
		 gsdml_name(gsdml, module));
	if (list->left_out || length + strlen(entry) >= LIST_SIZE)
		list->left_out++;
	else
		snprintf(list->text + length, sizeof(list->text) - length, "%s", entry);
}

static const char *list_end(struct list *list)
{
	size_t length = strlen(list->text);

	if (list->left_out)
		snprintf(list->text + length, sizeof(list->text) - length, " and %u more",
			 list->left_out);
	return length ? list->text : "none";
}

static int choose_access_point(struct planner *planner)
{
	const char *wanted = planner->wishes->access_point;
	struct list list = {};
	unsigned int count = 0;

	for (const struct xml_node *each = planner->gsdml->access_points; each;
	     each = xml_next(each)) {
		list_add(&list, planner->gsdml, each);
		if (!wanted || gsdml_is_called(planner->gsdml, each, wanted)) {
			planner->access_point = each;
			count++;
		}
	}
	if (count != 1)
		return fail(-EINVAL, "%s; set access_point to the ID of one of these: %s",
			    count ? "several access points could be the drive's" :
				    "no access point has that name",
			    list_end(&list));
	return 0;
}

static bool lists(const char *list, uint32_t value)
{
	return gsdml_list_next(list, value) == (int32_t)value;
}

static int read_access_point(struct planner *planner)
{
	const struct xml_node *point = planner->access_point;
	const struct xml_node *relations =
		xml_find(point, "SystemDefinedSubmoduleList/InterfaceSubmoduleItem/"
				"ApplicationRelations") ?:
			xml_find(point, "ApplicationRelations");
	const char *ratios = xml_attribute(xml_find(relations, "TimingProperties"),
					   "ReductionRatio");
	const char *startup = xml_attribute(relations, "StartupMode");
	unsigned int cycle_ms = planner->wishes->cycle_ms;
	uint32_t instance, interval = 0;
	int err = gsdml_number(point, "ObjectUUID_LocalIndex", 1, UINT16_MAX, &instance);

	err = err ?: gsdml_number(point, "MinDeviceInterval", 0, UINT16_MAX, &interval);
	if (err)
		return err;
	if (cycle_ms * CLOCKS_PER_MS < interval)
		return fail(-EINVAL,
			    "the device needs a cycle of %u ms or more; lengthen the bus's",
			    howmany(interval, CLOCKS_PER_MS));
	if (ratios && !lists(ratios, cycle_ms))
		return fail(-EINVAL, "the device has no cycle of %u ms; take one of %.80s",
			    cycle_ms, ratios);
	planner->plan->instance = instance;
	planner->plan->advanced_startup = startup && !strstr(startup, "Legacy");
	return 0;
}

static const struct xml_node *module_of(const struct planner *planner,
					const struct xml_node *reference)
{
	return xml_index_find(&planner->gsdml->modules,
			      xml_attribute(reference, "ModuleItemTarget"));
}

static bool slot_is_taken(const struct planner *planner, int32_t slot)
{
	for (unsigned int i = 0; i < planner->count; i++)
		if (planner->places[i].slot == slot)
			return true;
	return false;
}

static int occupy(struct planner *planner, const struct xml_node *reference, int32_t slot,
		  enum pn_role role)
{
	const struct xml_node *module = reference ? module_of(planner, reference) :
						    planner->access_point;

	if (slot_is_taken(planner, slot))
		return gsdml_fail(module, "slot %d is taken twice", slot);
	if (planner->count == ARRAY_SIZE(planner->places))
		return fail(-EINVAL, "that makes more than %zu modules; choose fewer",
			    ARRAY_SIZE(planner->places));
	planner->places[planner->count++] = (struct place){ reference, module, slot, role };
	return 0;
}

static int place_fixed(struct planner *planner)
{
	int32_t own = gsdml_list_next(xml_attribute(planner->access_point, "FixedInSlots"), 0);
	int err = occupy(planner, NULL, MAX(own, 0), PN_ROLE_NONE);
	unsigned int count = 0;

	xml_for_each(reference, planner->access_point, REFERENCES) {
		const char *slots = xml_attribute(reference, "FixedInSlots");

		if (!module_of(planner, reference))
			return gsdml_fail(reference, "the module that this refers to is missing");
		if (++count > REFERENCES_MAX)
			return gsdml_fail(reference, "the limit is %d modules", REFERENCES_MAX);
		for (int32_t slot = gsdml_list_next(slots, 0); slot >= 0 && !err;
		     slot = gsdml_list_next(slots, slot + 1))
			err = occupy(planner, reference, slot, PN_ROLE_NONE);
	}
	return err;
}

/* The first submodule from @first on that has data, or NULL. */
static struct pn_submodule *carrier(struct pn_plan *plan, unsigned int first)
{
	for (unsigned int i = first; i < plan->submodule_count; i++)
		if (plan->submodules[i].input.size || plan->submodules[i].output.size)
			return &plan->submodules[i];
	return NULL;
}

/* Returns whether @module has the data for @role, or fails. */
static int module_fits(const struct planner *planner, const struct xml_node *module,
		       enum pn_role role)
{
	struct pn_plan trial = {};
	int err = gsdml_plug(planner->gsdml, module, 0, &trial);

	if (err)
		return err;
	return carrier(&trial, 0) &&
	       pn_role_fits(role, carrier(&trial, 0), planner->wishes->overrides[role]);
}

static int fail_match(const struct planner *planner, enum pn_role role, const char *cause)
{
	struct list list = {};

	xml_for_each(reference, planner->access_point, REFERENCES)
		list_add(&list, planner->gsdml, module_of(planner, reference));
	return fail(-EINVAL, "%s '%.60s'; add %s=ID to module_overrides, from these: %s", cause,
		    planner->wishes->overrides[role] ?: pn_role_title(role), pn_role_names[role],
		    list_end(&list));
}

/* *@found is NULL if an optional module is missing. */
static int match(const struct planner *planner, enum pn_role role, bool needed,
		 const struct xml_node **found)
{
	const char *override = planner->wishes->overrides[role];
	bool named = false;

	*found = NULL;
	xml_for_each(reference, planner->access_point, REFERENCES) {
		const struct xml_node *module = module_of(planner, reference);
		int fits;

		if (override ? !gsdml_is_called(planner->gsdml, module, override) :
			       !pn_role_is_named(role, gsdml_name(planner->gsdml, module)))
			continue;
		named = true;
		fits = module_fits(planner, module, role);
		if (fits < 0)
			return fits;
		if (fits && *found)
			return fail_match(planner, role, "several modules are called");
		if (fits)
			*found = reference;
	}
	if (*found || !needed)
		return 0;
	return fail_match(planner, role,
			  named ? "the size of the data is wrong in the module" :
				  "no module is called");
}

static int32_t first_free(const struct planner *planner, const char *slots)
{
	int32_t slot = gsdml_list_next(slots, 0);

	while (slot >= 0 && slot_is_taken(planner, slot))
		slot = gsdml_list_next(slots, slot + 1);
	return slot;
}

static int32_t free_slot(const struct planner *planner, const struct xml_node *reference)
{
	const char *usual = xml_attribute(reference, "UsedInSlots");
	const char *allowed = xml_attribute(reference, "AllowedInSlots");
	int32_t slot = first_free(planner, usual);

	if (!usual && !allowed && !xml_attribute(reference, "FixedInSlots"))
		allowed = xml_attribute(planner->access_point, "PhysicalSlots");
	return slot >= 0 ? slot : first_free(planner, allowed);
}

static int place_role(struct planner *planner, enum pn_role role, bool needed)
{
	const struct xml_node *reference;
	int err = match(planner, role, needed, &reference);
	int32_t slot;

	if (err || !reference)
		return err;
	for (struct place *place = planner->places; place < planner->places + planner->count;
	     place++) {
		if (place->reference == reference && place->role == PN_ROLE_NONE) {
			place->role = role;
			return 0;
		}
	}
	slot = free_slot(planner, reference);
	if (slot >= 0)
		return occupy(planner, reference, slot, role);
	if (!needed)
		return 0;
	return fail(-EINVAL, "the device has no slot left for %s; name fewer modules or read_upids",
		    pn_role_names[role]);
}

static int place_roles(struct planner *planner, unsigned int roles, bool needed)
{
	int err = 0;

	for (enum pn_role role = 0; role < PN_ROLES && !err; role++)
		if (roles & 1U << role)
			err = place_role(planner, role, needed);
	return err;
}

static int by_slot(const void *a, const void *b)
{
	return ((const struct place *)a)->slot - ((const struct place *)b)->slot;
}

static int plug_all(struct planner *planner)
{
	struct pn_plan *plan = planner->plan;

	qsort(planner->places, planner->count, sizeof(planner->places[0]), by_slot);
	for (const struct place *place = planner->places; place < planner->places + planner->count;
	     place++) {
		unsigned int first = plan->submodule_count;
		int err = gsdml_plug(planner->gsdml, place->module, place->slot, plan);

		if (err)
			return err;
		if (carrier(plan, first))
			carrier(plan, first)->role = place->role;
	}
	return 0;
}

/* In the order that Siemens controllers use: each submodule's inputs, and then its outputs. */
void pn_plan_lay_out(struct pn_plan *plan)
{
	uint16_t input = 0, output = 0;

	for (unsigned int i = 0; i < plan->submodule_count; i++) {
		struct pn_submodule *submodule = &plan->submodules[i];

		if (pn_is_input(submodule)) {
			submodule->input.offset = input;
			input += submodule->input.size + 1;
			submodule->input.iocs_offset = output++;
		}
		if (submodule->output.size) {
			submodule->output.offset = output;
			output += submodule->output.size + 1;
			submodule->output.iocs_offset = input++;
		}
	}
	plan->input_size = MAX(input, LINMOT_PROFINET_DATA_MIN);
	plan->output_size = MAX(output, LINMOT_PROFINET_DATA_MIN);
}

int pn_plan_make(struct pn_plan *plan, const struct gsdml *gsdml, const struct pn_wishes *wishes)
{
	struct planner planner = { .gsdml = gsdml, .wishes = wishes, .plan = plan };
	int err;

	*plan = (struct pn_plan){ .vendor = gsdml->vendor, .device = gsdml->device };
	err = choose_access_point(&planner);
	err = err ?: read_access_point(&planner);
	err = err ?: place_fixed(&planner);
	err = err ?: place_roles(&planner, wishes->needed, true);
	err = err ?: place_roles(&planner, wishes->optional & ~wishes->needed, false);
	err = err ?: plug_all(&planner);
	if (err)
		return err;
	pn_plan_lay_out(plan);
	if (MAX(plan->input_size, plan->output_size) > LINMOT_FRAME_SIZE_MAX)
		return fail(-EINVAL,
			    "that makes more than %d bytes of cyclic data; choose fewer modules",
			    LINMOT_FRAME_SIZE_MAX);
	return 0;
}

const struct pn_submodule *pn_plan_find(const struct pn_plan *plan, enum pn_role role)
{
	for (unsigned int i = 0; i < plan->submodule_count; i++)
		if (plan->submodules[i].role == role)
			return &plan->submodules[i];
	return NULL;
}
