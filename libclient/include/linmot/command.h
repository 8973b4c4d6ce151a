/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of <linmot.h>: the motion commands. All of it is real-time safe. */
#ifndef LINMOT_COMMAND_H
#define LINMOT_COMMAND_H

#define LINMOT_COMMAND_PARAMETERS_MAX 8
/* Holds the text of any command. */
#define LINMOT_COMMAND_TEXT_SIZE 256

/**
 * struct linmot_command - a command as the drive takes it
 * @id: the header with a count of 0, such as 0x0100
 * @size: how many bytes of @parameters it has
 * @parameters: packed and little-endian
 */
struct linmot_command {
	uint16_t id;
	uint16_t size;
	uint8_t parameters[LINMOT_COMMAND_SIZE];
};

/**
 * struct linmot_command_parameter - a parameter; the library owns it, and may add members
 * @name: such as "target_pos"
 * @quantity: what it measures
 * @step: One of its counts, in the quantity's. 0 for the 16-bit commands, whose steps are settings
 *	of the drive: see &struct linmot_traits.
 * @size: 2 or 4 bytes
 * @min: in its own counts
 * @max: likewise
 */
struct linmot_command_parameter {
	const char *name;
	enum linmot_quantity quantity;
	uint32_t step;
	uint32_t size;
	int64_t min;
	int64_t max;
};

/**
 * struct linmot_command_info - one command; the library owns it, and may add members
 * @id: as in &struct linmot_command
 * @name: the vendor's name in lower case, such as "vai-go-to-pos"
 * @parameters: in their order, up to a NULL
 */
struct linmot_command_info {
	uint16_t id;
	const char *name;
	const struct linmot_command_parameter *const *parameters;
};

/* By place in the order of IDs, by header with any count, or by name in any case. NULL if none. */
const struct linmot_command_info *linmot_command_at(size_t index);
const struct linmot_command_info *linmot_command_by_id(uint16_t header);
const struct linmot_command_info *linmot_command_by_name(const char *name);

/* @values are the parameters' counts. -ENOENT: no such ID. -EINVAL: wrong @count. -ERANGE. */
int linmot_command_encode(struct linmot_command *command, uint16_t id, const int64_t *values,
			  size_t count);
/* Returns the number of values, or -ENOENT. */
int linmot_command_decode(const struct linmot_command *command,
			  int64_t values[LINMOT_COMMAND_PARAMETERS_MAX]);

/*
 * Reads "vai-go-to-pos target_pos=50mm vmax=1m/s acc=10m/s2 dec=10m/s2", or any command as
 * "0x0ce0 bytes=40420f00", in up to 1024 characters. A 16-bit command's values are counts, or have
 * units if @traits is not NULL. Fails with -EINVAL or -ERANGE, and the cause in @problem.
 */
int linmot_command_parse(struct linmot_command *command, const char *text,
			 const struct linmot_traits *traits, char *problem, size_t problem_size);
/* Writes text that reads back to the same ID and bytes. Returns its length, as snprintf() does. */
int linmot_command_format(const struct linmot_command *command, char *text, size_t size);

/*
 * The common ones, in the units of enum linmot_quantity and with the ranges of struct linmot_move.
 * Each returns 0 or -ERANGE.
 */
int linmot_command_go_to(struct linmot_command *command, int32_t position, uint32_t velocity,
			 uint32_t acceleration, uint32_t deceleration);
int linmot_command_increment(struct linmot_command *command, int32_t distance, uint32_t velocity,
			     uint32_t acceleration, uint32_t deceleration);
int linmot_command_stop(struct linmot_command *command, uint32_t deceleration);
int linmot_command_curve(struct linmot_command *command, uint16_t curve);
/* The curve is stretched to end at @position after @duration_us. */
int linmot_command_curve_to(struct linmot_command *command, uint16_t curve, int32_t position,
			    uint32_t duration_us);
/* Runs the command table from @entry on. */
int linmot_command_table_entry(struct linmot_command *command, uint16_t entry);
/* Writes a live parameter's RAM value. */
int linmot_command_write_parameter(struct linmot_command *command, uint16_t upid, int32_t value);

#endif /* LINMOT_COMMAND_H */
