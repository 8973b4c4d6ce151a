// SPDX-License-Identifier: LGPL-2.1-or-later
/* Motion commands as "name key=value ...". */

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "internal.h"

#define TEXT_MAX   1024
#define BLANKS	   " \t"
#define HEX_DIGITS "0123456789abcdefABCDEF"
#define VALUE_SIZE 40

/* Text that grows, and counts on when it no longer fits. */
struct writer {
	char *text;
	size_t size;
	size_t length;
};

struct parser {
	const struct linmot_command_info *info;
	const struct linmot_traits *traits;
	int64_t values[LINMOT_COMMAND_PARAMETERS_MAX];
	unsigned int given;
	struct writer problem;
};

static __attribute__((format(printf, 2, 3))) void append(struct writer *writer, const char *format,
							 ...)
{
	size_t room = writer->length < writer->size ? writer->size - writer->length : 0;
	va_list arguments;

	va_start(arguments, format);
	writer->length += vsnprintf(room ? writer->text + writer->length : NULL, room, format,
				    arguments);
	va_end(arguments);
}

static void append_value(struct writer *writer, const struct linmot_command_parameter *parameter,
			 uint32_t step, int64_t value)
{
	char text[VALUE_SIZE];

	if (!strcmp(parameter->name, "upid")) {
		append(writer, "0x%04" PRIX64, value);
		return;
	}
	linmot_quantity_format(step ? parameter->quantity : LINMOT_QUANTITY_NONE,
			       step ? value * step : value, text, sizeof(text));
	append(writer, "%s", text);
}

int linmot_command_format(const struct linmot_command *command, char *text, size_t size)
{
	const struct linmot_command_info *info = linmot_command_by_id(command->id);
	int64_t values[LINMOT_COMMAND_PARAMETERS_MAX];
	int count = linmot_command_decode(command, values);
	struct writer writer = { text, size, 0 };
	size_t used = LINMOT_COMMAND_SIZE;
	struct linmot_command again;

	/* By name only if that loses nothing: no value out of range, no stray byte, no count. */
	if (count >= 0 && !linmot_command_encode(&again, command->id, values, count) &&
	    again.id == command->id &&
	    !memcmp(again.parameters, command->parameters, LINMOT_COMMAND_SIZE)) {
		append(&writer, "%s", info->name);
		for (int i = 0; i < count; i++) {
			append(&writer, " %s=", info->parameters[i]->name);
			append_value(&writer, info->parameters[i], info->parameters[i]->step,
				     values[i]);
		}
		return (int)writer.length;
	}

	while (used > command->size && !command->parameters[used - 1])
		used--;
	append(&writer, "0x%04x%s", command->id, used ? " bytes=" : "");
	for (size_t i = 0; i < used; i++)
		append(&writer, "%02x", command->parameters[i]);
	return (int)writer.length;
}

/* 0x13A6 or 13A6h, up to 32 bits. */
static bool parse_hex(const char *text, int64_t *value)
{
	bool prefixed = !strncasecmp(text, "0x", 2);
	const char *digits = prefixed ? text + 2 : text;
	size_t count = strspn(digits, HEX_DIGITS);

	if (!count || count > 8 || strcasecmp(digits + count, prefixed ? "" : "h") != 0)
		return false;
	*value = strtoll(digits, NULL, 16);
	return true;
}

uint32_t linmot_trait_step(const struct linmot_traits *traits, enum linmot_quantity quantity)
{
	if (!traits)
		return 0;
	if (quantity == LINMOT_QUANTITY_POSITION)
		return traits->position_step;
	return quantity == LINMOT_QUANTITY_VELOCITY ? traits->velocity_step :
						      traits->acceleration_step;
}

static int parse_value(struct parser *parser, const struct linmot_command_parameter *parameter,
		       const char *text, int64_t *value)
{
	bool bare = !parameter->step || parameter->quantity == LINMOT_QUANTITY_NONE;
	uint32_t step = parameter->step ?: linmot_trait_step(parser->traits, parameter->quantity);
	int ret = -EINVAL;

	if (bare && parse_hex(text, value))
		ret = 0;
	else if (bare)
		ret = linmot_quantity_parse(LINMOT_QUANTITY_NONE, text, value);
	if (ret != -EINVAL) {
		step = 0;
	} else if (step) {
		ret = linmot_quantity_parse(parameter->quantity, text, value);
		if (!ret)
			*value = *value / step + *value % step * 2 / (int64_t)step;
	}

	if (ret == -EINVAL) {
		append(&parser->problem, "%s cannot be '%s'; give %s", parameter->name, text,
		       bare ? "a whole number" : "a number");
		if (step && parameter->quantity != LINMOT_QUANTITY_NONE)
			append(&parser->problem, "%s with %s", bare ? ", or a number" : "",
			       linmot_quantity_units(parameter->quantity));
		return ret;
	}
	if (!ret && *value >= parameter->min && *value <= parameter->max)
		return 0;

	append(&parser->problem, "%s=%s is out of range; give ", parameter->name, text);
	append_value(&parser->problem, parameter, step, parameter->min);
	append(&parser->problem, " to ");
	append_value(&parser->problem, parameter, step, parameter->max);
	return -ERANGE;
}

static int refuse_keys(struct parser *parser)
{
	const struct linmot_command_parameter *const *parameter = parser->info->parameters;

	append(&parser->problem, "; %s takes%s", parser->info->name, *parameter ? "" : " nothing");
	for (; *parameter; parameter++)
		append(&parser->problem, " %s=", (*parameter)->name);
	return -EINVAL;
}

static int parse_pair(struct parser *parser, const char *pair)
{
	const struct linmot_command_parameter *const *parameters = parser->info->parameters;
	size_t length = strcspn(pair, "=");

	for (unsigned int i = 0; pair[length] && parameters[i]; i++) {
		if (!linmot_names_match(pair, length, parameters[i]->name))
			continue;
		if (parser->given & 1U << i) {
			append(&parser->problem, "%s is given twice", parameters[i]->name);
			return refuse_keys(parser);
		}
		parser->given |= 1U << i;
		return parse_value(parser, parameters[i], pair + length + 1, &parser->values[i]);
	}
	append(&parser->problem, "'%s' is not understood", pair);
	return refuse_keys(parser);
}

static int parse_named(struct parser *parser, char **rest, struct linmot_command *command)
{
	const char *pair;
	size_t count;

	while ((pair = strtok_r(NULL, BLANKS, rest))) {
		int ret = parse_pair(parser, pair);

		if (ret)
			return ret;
	}
	for (count = 0; parser->info->parameters[count]; count++) {
		if (!(parser->given & 1U << count)) {
			append(&parser->problem, "%s is missing",
			       parser->info->parameters[count]->name);
			return refuse_keys(parser);
		}
	}
	return linmot_command_encode(command, parser->info->id, parser->values, count);
}

static int parse_raw(struct parser *parser, uint16_t id, char **rest,
		     struct linmot_command *command)
{
	static const char key[] = "bytes=";
	const char *pair = strtok_r(NULL, BLANKS, rest) ?: key;
	bool keyed = !strncasecmp(pair, key, strlen(key));
	const char *digits = keyed ? pair + strlen(key) : pair;
	size_t count = strlen(digits);

	if (!keyed || strspn(digits, HEX_DIGITS) != count || count % 2 ||
	    count / 2 > LINMOT_COMMAND_SIZE || strtok_r(NULL, BLANKS, rest)) {
		append(&parser->problem,
		       "a command by number takes only bytes=; give up to 32 pairs of hex digits");
		return -EINVAL;
	}
	*command = (struct linmot_command){ .id = id, .size = count / 2 };
	for (size_t i = 0; i < command->size; i++) {
		const char byte[] = { digits[2 * i], digits[2 * i + 1], 0 };

		command->parameters[i] = strtol(byte, NULL, 16);
	}
	return 0;
}

int linmot_command_parse(struct linmot_command *command, const char *text,
			 const struct linmot_traits *traits, char *problem, size_t problem_size)
{
	struct parser parser = { .traits = traits, .problem = { problem, problem_size, 0 } };
	char copy[TEXT_MAX + 1], *rest;
	const char *name;
	int64_t id;

	if (snprintf(copy, sizeof(copy), "%s", text) > TEXT_MAX) {
		append(&parser.problem, "the command is too long; keep it within %d characters",
		       TEXT_MAX);
		return -EINVAL;
	}
	name = strtok_r(copy, BLANKS, &rest) ?: "";
	parser.info = linmot_command_by_name(name);
	if (parser.info)
		return parse_named(&parser, &rest, command);
	if (parse_hex(name, &id) && id <= UINT16_MAX)
		return parse_raw(&parser, id, &rest, command);

	append(&parser.problem, "there is no motion command '%s'; 'linmotctl commands' lists them",
	       name);
	return -EINVAL;
}
