// SPDX-License-Identifier: GPL-2.0-or-later
#include "bus/profinet/xml.h"

#include <errno.h>
#include <expat.h>
#include <stdlib.h>
#include <string.h>

#include "common/text.h"

struct builder {
	XML_Parser parser;
	struct linmot_problem *problem;
	unsigned int skipped_lines;
	struct xml_node *root;
	struct xml_node *open;
	struct xml_node **link; /* where the next element goes */
	unsigned int depth;
	unsigned int count;
	int error;
};

struct xml_index_entry {
	const char *key;
	const struct xml_node *node;
};

static unsigned int current_line(const struct builder *builder)
{
	return builder->skipped_lines + XML_GetCurrentLineNumber(builder->parser);
}

static void stop(struct builder *builder, int error)
{
	builder->error = error;
	XML_StopParser(builder->parser, XML_FALSE);
}

static struct xml_node *new_node(const char *name, const char **attributes)
{
	size_t size = strlen(name) + 2;
	struct xml_node *node;
	char *at;

	for (const char **each = attributes; *each; each++)
		size += strlen(*each) + 1;
	node = calloc(1, sizeof(*node) + size);
	if (!node)
		return NULL;
	at = stpcpy(node->strings, name) + 1;
	for (const char **each = attributes; *each; each++)
		at = stpcpy(at, *each) + 1;
	return node;
}

static void on_start(void *data, const char *name, const char **attributes)
{
	const char *colon = strchr(name, ':');
	struct builder *builder = data;
	struct xml_node *node;

	if (++builder->count > XML_ELEMENTS_MAX || ++builder->depth > XML_DEPTH_MAX) {
		stop(builder, linmot_problem_set(builder->problem, current_line(builder),
						 "the limits are %d elements, nested %d deep",
						 XML_ELEMENTS_MAX, XML_DEPTH_MAX));
		return;
	}
	node = new_node(colon ? colon + 1 : name, attributes);
	if (!node) {
		stop(builder, -ENOMEM);
		return;
	}
	node->line = current_line(builder);
	node->parent = builder->open;
	*builder->link = node;
	builder->link = &node->child;
	builder->open = node;
}

static void on_end(void *data, const char *name)
{
	struct builder *builder = data;

	if (builder->error)
		return;
	builder->depth--;
	builder->link = &builder->open->next;
	builder->open = builder->open->parent;
}

/* Only the internal subset could declare entities: nothing outside the file is ever read. */
static void on_doctype(void *data, const char *name, const char *system, const char *public,
		       int has_internal_subset)
{
	struct builder *builder = data;

	if (has_internal_subset)
		stop(builder, linmot_problem_set(
				      builder->problem, current_line(builder),
				      "a DOCTYPE with entities or other declarations is not read"));
}

static void build(struct builder *builder, const struct linmot_text *text)
{
	/* XML allows nothing before its declaration, but editors put it there. */
	size_t blanks = strspn(text->data, " \t\n");

	for (size_t i = 0; i < blanks; i++)
		builder->skipped_lines += text->data[i] == '\n';
	XML_SetUserData(builder->parser, builder);
	XML_SetElementHandler(builder->parser, on_start, on_end);
	XML_SetStartDoctypeDeclHandler(builder->parser, on_doctype);
	if (!XML_Parse(builder->parser, text->data + blanks, (int)(text->size - blanks),
		       XML_TRUE) &&
	    !builder->error)
		builder->error =
			linmot_problem_set(builder->problem, current_line(builder), "bad XML: %s",
					   XML_ErrorString(XML_GetErrorCode(builder->parser)));
}

int xml_parse(const void *bytes, size_t size, struct xml_node **root,
	      struct linmot_problem *problem)
{
	struct builder builder = { .problem = problem, .link = &builder.root };
	struct linmot_text text = {};
	int err = linmot_text_decode(&text, bytes, size, XML_SIZE_MAX, problem);

	if (err)
		return err;
	/* A file that was saved anew keeps its declaration, but not always its encoding. */
	builder.parser = XML_ParserCreate("UTF-8");
	if (builder.parser)
		build(&builder, &text);
	else
		builder.error = -ENOMEM;
	XML_ParserFree(builder.parser);
	linmot_text_free(&text);
	if (builder.error)
		xml_free(builder.root);
	else
		*root = builder.root;
	return builder.error;
}

void xml_free(struct xml_node *root)
{
	struct xml_node *node = root;

	while (node) {
		struct xml_node *after = node->child ?: node->next ?: node->parent;

		if (node->child)
			node->child = NULL;
		else
			free(node);
		node = after;
	}
}

static const char *skip(const char *string)
{
	return string + strlen(string) + 1;
}

const char *xml_attribute(const struct xml_node *node, const char *name)
{
	if (!node)
		return NULL;
	for (const char *each = skip(node->strings); *each; each = skip(skip(each)))
		if (strcmp(each, name) == 0)
			return skip(each);
	return NULL;
}

static const struct xml_node *first_named(const struct xml_node *node, const char *name,
					  size_t length)
{
	while (node && (strncmp(node->strings, name, length) != 0 || node->strings[length]))
		node = node->next;
	return node;
}

const struct xml_node *xml_find(const struct xml_node *node, const char *path)
{
	while (node && *path) {
		size_t length = strcspn(path, "/");

		node = first_named(node->child, path, length);
		path += length + (path[length] == '/');
	}
	return node;
}

const struct xml_node *xml_next(const struct xml_node *node)
{
	return first_named(node->next, node->strings, strlen(node->strings));
}

static int by_key(const void *a, const void *b)
{
	return strcmp(((const struct xml_index_entry *)a)->key,
		      ((const struct xml_index_entry *)b)->key);
}

int xml_index_build(struct xml_index *index, const struct xml_node *parent, const char *attribute)
{
	const struct xml_node *first = parent ? parent->child : NULL;
	size_t room = 1;

	for (const struct xml_node *node = first; node; node = node->next)
		room++;
	*index = (struct xml_index){ .entries = calloc(room, sizeof(*index->entries)) };
	if (!index->entries)
		return -ENOMEM;
	for (const struct xml_node *node = first; node; node = node->next) {
		const char *key = xml_attribute(node, attribute);

		if (key)
			index->entries[index->count++] = (struct xml_index_entry){ key, node };
	}
	qsort(index->entries, index->count, sizeof(*index->entries), by_key);
	return 0;
}

const struct xml_node *xml_index_find(const struct xml_index *index, const char *value)
{
	const struct xml_index_entry wanted = { .key = value }, *entry;

	if (!value)
		return NULL;
	entry = bsearch(&wanted, index->entries, index->count, sizeof(wanted), by_key);
	return entry ? entry->node : NULL;
}

void xml_index_free(struct xml_index *index)
{
	free(index->entries);
}
