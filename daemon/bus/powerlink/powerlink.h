/* SPDX-License-Identifier: GPL-2.0-or-later */
/* LinMot drives on POWERLINK: docs/powerlink.md. */
#ifndef LINMOTD_BUS_POWERLINK_H
#define LINMOTD_BUS_POWERLINK_H

#include "core/bus_type.h"

#define POWERLINK_VENDOR_LINMOT 0x156

/* Manual, chapter 1 and 4.3. */
#define POWERLINK_CYCLE_MIN_NS	200000
#define POWERLINK_PAYLOAD_MAX	64
#define POWERLINK_UPID_CHANNELS 4

/* A parameter is object 2000h + UPID, up to 5FFFh (manual 5.2). */
#define POWERLINK_UPID_MAX 0x3fff

/* Every object has at least a byte. */
#define POWERLINK_PDO_OBJECTS_MAX POWERLINK_PAYLOAD_MAX

/* What a frame of the least length carries. */
#define POWERLINK_PAYLOAD_MIN 36

extern const struct bus_type powerlink_bus_type;

struct powerlink_bus_settings {
	uint32_t listen_ms;
	uint32_t pres_timeout_ns;
	uint32_t loss_cycles;
};

enum powerlink_profile {
	POWERLINK_PROFILE_LINMOT,
	POWERLINK_PROFILE_DS402,
};

enum powerlink_command_objects {
	POWERLINK_COMMAND_32_BIT,
	POWERLINK_COMMAND_16_BIT,
};

enum powerlink_services {
	POWERLINK_SERVICES_SDO,
	POWERLINK_SERVICES_CONFIG_MODULE,
};

struct powerlink_drive_settings {
	uint32_t product;
	uint32_t supervision_us;
	enum powerlink_profile profile;
	enum powerlink_services services;
	struct config_list inputs;
	struct config_list outputs;
	uint32_t command_bytes;
	enum powerlink_command_objects command_objects;
	struct config_list monitoring_inputs;
};

/**
 * struct powerlink_object - one object in a PDO
 * @index: in the drive's object dictionary
 * @subindex: the same
 * @length: in bytes
 * @field: the &enum linmot_field that it is in the process image
 * @first_byte: for %LINMOT_FIELD_COMMAND
 * @is_signed: for a short channel
 * @upid: for the objects of 4F02h, the parameter that they stand for
 */
struct powerlink_object {
	uint16_t index;
	uint8_t subindex;
	uint8_t length;
	uint8_t field;
	uint8_t first_byte;
	bool is_signed;
	uint16_t upid;
};

/* In the order on the wire. */
struct powerlink_pdo {
	struct powerlink_object objects[POWERLINK_PDO_OBJECTS_MAX];
	unsigned int count;
	unsigned int size;
};

struct powerlink_mapping {
	struct powerlink_pdo preq;
	struct powerlink_pdo pres;
};

/* The words of the keys "inputs" and "outputs". */
extern const char *const powerlink_input_names[];
extern const char *const powerlink_output_names[];

/* Lays out both PDOs, or refuses through config_fail() what the drive cannot carry. */
int powerlink_mapping_plan(const struct drive_config *drive, struct powerlink_mapping *mapping);
/* Describes them for the kernel. */
void powerlink_mapping_fill(const struct powerlink_mapping *mapping, struct map *map);

/* What a cycle takes on the wire with no nodes, and what a node with these payloads adds. */
uint32_t powerlink_wire_base_ns(void);
uint32_t powerlink_wire_node_ns(unsigned int preq_size, unsigned int pres_size);

/* How long the drive goes on without its managing node. */
uint32_t powerlink_supervision_us(const struct drive_config *drive);

/* The interpolation period as object 60C2h has it. False if that cannot express @cycle_ns. */
bool powerlink_ds402_period(uint32_t cycle_ns, uint8_t *value, int8_t *exponent);

int powerlink_check_drive(struct drive_config *drive);
int powerlink_check_bus(const struct bus_config *bus);
int powerlink_find_output(struct drive *drive, uint32_t source);
int powerlink_identify(struct drive *drive);
int powerlink_configure(struct drive *drive, struct map *map);

void powerlink_print_found(FILE *out, const struct linmot_identity *identity);
const char *powerlink_error_text(const struct drive *drive, unsigned int index);
void powerlink_print_loss(FILE *out, enum linmot_loss loss, uint32_t detail);
void powerlink_print_bus_state(FILE *out, enum linmot_bus_state state, uint32_t detail);
void powerlink_print_drive_error(FILE *out, const struct drive *drive, const void *data,
				 size_t size);

#endif
