// SPDX-License-Identifier: GPL-2.0-or-later
/* The verbs that commission a PROFINET device. */
#include "linmotctl/ctl.h"

static int run_name(struct ctl *ctl, int count, char **args)
{
	return ctl_call(ctl, NULL, "Profinet", "SetName", NULL, "sss", args[0], args[1], args[2]);
}

static int run_address(struct ctl *ctl, int count, char **args)
{
	return ctl_call(ctl, NULL, "Profinet", "SetAddress", NULL, "sss", args[0], args[1],
			args[2]);
}

static int run_flash(struct ctl *ctl, int count, char **args)
{
	return ctl_call(ctl, NULL, "Profinet", "Flash", NULL, "ss", args[0], args[1]);
}

/* The results of ReadDiagnosis. */
static const char *const keys[] = { "warn_word", "error_code", "entries" };

static int run_diagnosis(struct ctl *ctl, int count, char **args)
{
	__autojson json_object *object = json_object_new_object();
	__automessage sd_bus_message *reply = NULL;
	int ret = ctl_call(ctl, NULL, "Profinet", "ReadDiagnosis", &reply, "s", args[0]);

	for (size_t i = 0; i < ARRAY_SIZE(keys) && ret >= 0; i++) {
		json_object *value = NULL;

		ret = ctl_read_json(reply, &value);
		json_object_object_add(object, keys[i], value);
	}
	if (ret < 0)
		return ret;
	ctl_print(ctl, json_object_get(object));
	return 0;
}

static const struct verb verbs[] = {
	{ "profinet name", "BUS DEVICE NAME",
	  "store a station name in the device of that MAC address or name", 3, 3, .run = run_name },
	{ "profinet address", "BUS DEVICE ADDRESS",
	  "store an address such as 192.168.0.10/24 in a device", 3, 3, .run = run_address },
	{ "profinet flash", "BUS DEVICE", "make a device flash its LED", 2, 2, .run = run_flash },
	{ "profinet diagnosis", "DRIVE", "read a drive's diagnosis record", 1, 1,
	  .run = run_diagnosis },
};

CTL_VERBS(verbs)
