/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The elements and attributes of an XML file as a tree, without its text and name spaces. */
#ifndef LINMOTD_PROFINET_XML_H
#define LINMOTD_PROFINET_XML_H

#include <stddef.h>

#include "common/problem.h"

#define XML_SIZE_MAX	 ((size_t)32 * 1024 * 1024)
#define XML_ELEMENTS_MAX 500000
#define XML_DEPTH_MAX	 32

struct xml_node {
	struct xml_node *parent;
	struct xml_node *child;
	struct xml_node *next;
	unsigned int line;
	char strings[]; /* the name, then each attribute's name and value, then an empty one */
};

/* Returns 0, -ENOMEM, or -EINVAL with @problem. It refuses a file that declares entities. */
int xml_parse(const void *bytes, size_t size, struct xml_node **root,
	      struct linmot_problem *problem);
void xml_free(struct xml_node *root);

/* These take NULL for a node, and return NULL for what is not there. */
const char *xml_attribute(const struct xml_node *node, const char *name);
/* The first element at @path below @node, such as "IOData/Input". */
const struct xml_node *xml_find(const struct xml_node *node, const char *path);
/* The next sibling of the same name. */
const struct xml_node *xml_next(const struct xml_node *node);

#define xml_for_each(node, parent, path)                                     \
	for (const struct xml_node *(node) = xml_find(parent, path); (node); \
	     (node) = xml_next(node))

/* The children of one element, by the value of an attribute. */
struct xml_index {
	struct xml_index_entry *entries;
	size_t count;
};

int xml_index_build(struct xml_index *index, const struct xml_node *parent, const char *attribute);
const struct xml_node *xml_index_find(const struct xml_index *index, const char *value);
void xml_index_free(struct xml_index *index);

#endif
