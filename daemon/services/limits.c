// SPDX-License-Identifier: GPL-2.0-or-later
#include "services/limits.h"

#include <errno.h>
#include <sys/param.h>

#include "base/failure.h"
#include "base/log.h"
#include "common/bytes.h"
#include "core/mailbox.h"
#include "dialects/dialect.h"
#include "services/hold.h"
#include "services/writable.h"

#define UPID_RUN_MODE	      0x1450
#define UPID_MINIMAL_POSITION 0x146e
#define UPID_MAXIMAL_POSITION 0x146f
#define INDEX_POSITION_LIMITS 0x607d

#define RUN_MODE_COMMANDS 1

enum position_limits {
	POSITION_LIMITS_DRIVE,
	POSITION_LIMITS_OFF,
};

struct limit_settings {
	uint32_t max_speed;
	uint32_t max_acceleration;
	uint32_t position_window;
	enum position_limits position_limits;
	bool self_start;
};

/* It is none unless @max is above @min. */
struct range {
	int32_t min;
	int32_t max;
};

struct limit_state {
	struct range positions;
	bool self_starting;
	bool known; /* the members above were read in @session */
	uint32_t session;
	bool old_module; /* it lacks LINMOT_CMD_DRIVE_SET */
};

#define LIMIT_KEY(name, type, member) CONFIG_KEY(name, type, struct limit_settings, member)

static const char *const position_limit_words[] = { "drive", "off", NULL };

static const struct config_key keys[] = {
	{ LIMIT_KEY("max_speed", CONFIG_SPEED, max_speed), .min = 1, .max = INT32_MAX },
	{ LIMIT_KEY("max_acceleration", CONFIG_ACCELERATION, max_acceleration), .min = 1,
	  .max = INT32_MAX },
	{ LIMIT_KEY("position_window", CONFIG_LENGTH, position_window), .min = 1,
	  .max = INT32_MAX },
	{ LIMIT_KEY("position_limits", CONFIG_CHOICE, position_limits),
	  .choices = position_limit_words },
	{ LIMIT_KEY("self_start", CONFIG_BOOL, self_start) },
	{},
};

static struct limit_state *limit_state(const struct drive *drive)
{
	return extension_state(&limits_extension, drive);
}

static bool is_range(struct range range)
{
	return range.min < range.max;
}

static bool is_current(const struct drive *drive)
{
	const struct limit_state *state = limit_state(drive);

	return state->known && state->session == drive->session &&
	       drive->link >= LINMOT_LINK_EXCHANGING;
}

static int check_enforceable(const struct drive *drive, const struct drive_config *config)
{
	const struct limit_settings *settings = extension_settings(&limits_schema, config);

	if (!limit_state(drive)->old_module || !(settings->max_speed || settings->max_acceleration))
		return 0;
	return fail(
		-EOPNOTSUPP,
		"the loaded kernel module is too old to enforce %s of %s; load the module of this release, or remove the key",
		settings->max_speed ? "max_speed" : "max_acceleration", drive->name);
}

static int publish(struct drive *drive)
{
	const struct limit_settings *settings = extension_settings(&limits_schema, drive->config);
	struct linmot_traits traits = drive->config->traits;
	struct limit_state *state = limit_state(drive);
	int err;

	traits.max_velocity = settings->max_speed;
	traits.max_acceleration = settings->max_acceleration;
	traits.position_window = settings->position_window;
	if (settings->position_limits == POSITION_LIMITS_DRIVE && is_range(state->positions)) {
		traits.min_position = state->positions.min;
		traits.max_position = state->positions.max;
	}
	if (state->self_starting)
		traits.flags |= LINMOT_TRAIT_SELF_STARTING;
	if (settings->self_start)
		traits.flags |= LINMOT_TRAIT_MAY_SELF_START;

	err = drive_set_traits(drive, state->session, &traits);
	state->old_module = err == -EOPNOTSUPP;
	return state->old_module ? 0 : err;
}

/* A B1100's numbers for these are not published. */
static bool has_upids(const struct drive *drive)
{
	return drive->model.generation != DRIVE_GENERATION_B1100 && drive_can(drive, OP_READ_RAM);
}

/* The owner may change a limit that is written cyclically at any time, so that side stays open. */
static int32_t limit_of(struct drive *drive, const struct op *read, int32_t open)
{
	return upid_is_cyclic(drive, read->index) ? open : (int32_t)read->value;
}

static int read_upids(struct drive *drive, struct range *positions, uint32_t *run_mode)
{
	struct op ops[] = {
		{ OP_READ_RAM, UPID_MINIMAL_POSITION, .tolerant = true },
		{ OP_READ_RAM, UPID_MAXIMAL_POSITION, .tolerant = true },
		{ OP_READ_RAM, UPID_RUN_MODE, .tolerant = true },
	};
	const struct op *min = &ops[0], *max = &ops[1], *mode = &ops[2];
	int err = ops_run(drive, ops, ARRAY_SIZE(ops) - drive->model.ds402, NULL, NULL);

	/* A DeviceNet drive with 8-bit instances can be run, though no UPID of it can be named. */
	if (err == -EOPNOTSUPP) {
		log_drive(
			LOG_WARNING, drive,
			"its position limits and run mode cannot be read, so they are not checked");
		return 0;
	}
	if (err)
		return err;
	if (!min->status && !max->status)
		*positions = (struct range){ limit_of(drive, min, INT32_MIN),
					     limit_of(drive, max, INT32_MAX) };
	if (!drive->model.ds402 && !mode->status)
		*run_mode = mode->value;
	return 0;
}

static int narrow_by_ds402(struct drive *drive, struct range *positions)
{
	uint8_t replies[2][4] = {};
	struct mailbox_request requests[ARRAY_SIZE(replies)];
	struct range own, both;
	int err;

	for (size_t i = 0; i < ARRAY_SIZE(requests); i++)
		requests[i] = (struct mailbox_request){
			.head = { .kind = LINMOT_REQUEST_SDO_READ,
				  .index = INDEX_POSITION_LIMITS,
				  .subindex = i + 1,
				  .reply_size = sizeof(replies[i]) },
			.reply = replies[i],
		};
	err = mailbox_call(drive, requests, ARRAY_SIZE(requests), NULL);
	if (err)
		return err == -EREMOTEIO ? 0 : err;

	own = (struct range){ (int32_t)linmot_get_le32(replies[0]),
			      (int32_t)linmot_get_le32(replies[1]) };
	both = (struct range){ MAX(own.min, positions->min), MIN(own.max, positions->max) };
	if (is_range(own))
		*positions = is_range(both) ? both : own;
	return 0;
}

static int read_and_publish(struct drive *drive)
{
	struct limit_state *state = limit_state(drive);
	uint32_t run_mode = RUN_MODE_COMMANDS;
	struct range positions = {};
	int err = has_upids(drive) ? read_upids(drive, &positions, &run_mode) : 0;

	if (drive->config->traits.modulo)
		positions = (struct range){};
	else if (!err && drive->model.ds402)
		err = narrow_by_ds402(drive, &positions);
	if (err)
		return err;

	if (run_mode != RUN_MODE_COMMANDS && !(state->self_starting && is_current(drive)))
		log_drive(
			LOG_WARNING, drive,
			"its run mode (UPID %04Xh) is %u, so it may move by itself once enabled; set that to %d in ROM and reset the drive, or allow it with self_start = yes",
			UPID_RUN_MODE, run_mode, RUN_MODE_COMMANDS);
	state->positions = positions;
	state->self_starting = run_mode != RUN_MODE_COMMANDS;
	state->session = drive->lock.session;
	state->known = true;
	return publish(drive);
}

int limits_refresh(struct drive *drive)
{
	int err;

	/* The drive's start has yet to read them. */
	if (!is_current(drive))
		return 0;
	task_shield_begin();
	err = drive_lock(drive);
	if (!err) {
		err = read_and_publish(drive);
		drive_unlock(drive);
	}
	task_shield_end();
	return err;
}

int limits_refresh_after(struct drive *drive, int err)
{
	struct failure cause = *failure_current();
	int ret = limits_refresh(drive);

	if (err)
		*failure_current() = cause;
	else if (ret)
		err = fail_context(ret, "done, but the axis may still be held to its old limits");
	return err;
}

/* Which UPIDs stand behind 607Dh is not published. */
bool limits_depend_on(const struct drive *drive, uint16_t upid)
{
	return drive->model.ds402 || upid == UPID_MINIMAL_POSITION ||
	       upid == UPID_MAXIMAL_POSITION || upid == UPID_RUN_MODE;
}

static int admit(struct drive *drive)
{
	drive_step(drive, "reading its limits");
	return read_and_publish(drive) ?: check_enforceable(drive, drive->config);
}

/* A drive that is on keeps its load. The daemon does not move it, and asks again later. */
static int adopt(struct drive *drive)
{
	int err = admit(drive);

	if (err == -EOPNOTSUPP && drive_is_enabled(drive) == 0)
		drive_drop(drive, NULL);
	return err == -EOPNOTSUPP ? check_enforceable(drive, drive->config) : err;
}

static int check_reload(const struct drive *drive, const struct drive_config *config)
{
	return drive->link == LINMOT_LINK_ONLINE ? check_enforceable(drive, config) : 0;
}

static int reloaded(struct drive *drive)
{
	int err = is_current(drive) ? publish(drive) : 0;

	/* Its next start publishes them. */
	return err == -ESTALE || err == -ENOLINK ? 0 : err;
}

const struct extension_schema limits_schema = {
	.keys = keys,
	.settings_size = sizeof(struct limit_settings),
};

const struct extension limits_extension = {
	.state_size = sizeof(struct limit_state),
	.admit = admit,
	.adopt = adopt,
	.check_reload = check_reload,
	.reloaded = reloaded,
};
