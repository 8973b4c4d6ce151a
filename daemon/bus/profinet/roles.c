// SPDX-License-Identifier: GPL-2.0-or-later
#include "bus/profinet/roles.h"

#include <ctype.h>
#include <string.h>

#include "common/base.h"

#define NAME_SIZE 128

struct sizes {
	uint8_t least;
	uint8_t most;
};

const char *const pn_role_names[] = {
	[PN_ROLE_CONTROL_STATUS] = "control_status",
	[PN_ROLE_COMMAND] = "command",
	[PN_ROLE_STATE_VAR] = "state_var",
	[PN_ROLE_CONFIG] = "config",
	[PN_ROLE_ACTUAL_POSITION] = "actual_position",
	[PN_ROLE_DEMAND_POSITION] = "demand_position",
	[PN_ROLE_WARN_WORD] = "warn_word",
	[PN_ROLE_DEMAND_CURRENT] = "demand_current",
	[PN_ROLE_ERROR_CODE] = "error_code",
	[PN_ROLE_MONITORING_1] = "monitoring_1",
	[PN_ROLE_MONITORING_2] = "monitoring_2",
	[PN_ROLE_MONITORING_3] = "monitoring_3",
	[PN_ROLE_MONITORING_4] = "monitoring_4",
	NULL,
};

/* Chapter 11 has other names than chapter 6, and a current of 16 bits instead of 32. */
static const struct {
	const char *names[3];
	struct sizes input;
	struct sizes output;
} roles[PN_ROLES] = {
	[PN_ROLE_CONTROL_STATUS] = { { "Control/Status" }, { 2, 2 }, { 2, 2 } },
	[PN_ROLE_COMMAND] = { { "MC Cmd Interface", "MC Interface", "MC Command Interface" },
			      .output = { 4, 64 } },
	[PN_ROLE_STATE_VAR] = { { "Get StateVar" }, { 2, 2 } },
	[PN_ROLE_CONFIG] = { { "Real Time Config", "Parameter Channel" }, { 8, 8 }, { 8, 8 } },
	[PN_ROLE_ACTUAL_POSITION] = { { "Get Actual Position" }, { 4, 4 } },
	[PN_ROLE_DEMAND_POSITION] = { { "Get Demand Position" }, { 4, 4 } },
	[PN_ROLE_WARN_WORD] = { { "Get WarnWord" }, { 2, 2 } },
	[PN_ROLE_DEMAND_CURRENT] = { { "Get Current", "Get Demand Current" }, { 2, 4 } },
	[PN_ROLE_ERROR_CODE] = { { "Get ErrorCode" }, { 2, 2 } },
	[PN_ROLE_MONITORING_1] = { { "Monitoring Channel 1" }, { 4, 4 } },
	[PN_ROLE_MONITORING_2] = { { "Monitoring Channel 2" }, { 4, 4 } },
	[PN_ROLE_MONITORING_3] = { { "Monitoring Channel 3" }, { 4, 4 } },
	[PN_ROLE_MONITORING_4] = { { "Monitoring Channel 4" }, { 4, 4 } },
};

const char *pn_role_title(enum pn_role role)
{
	return roles[role].names[0];
}

/* The letters and digits of @name before any bracket, in lower case and without "get". */
static const char *reduce(const char *name, char reduced[NAME_SIZE])
{
	size_t length = 0;

	for (; *name && !strchr("[(", *name) && length < NAME_SIZE - 1; name++)
		if (isalnum((unsigned char)*name))
			reduced[length++] = (char)tolower((unsigned char)*name);
	reduced[length] = '\0';
	return strncmp(reduced, "get", strlen("get")) == 0 ? reduced + strlen("get") : reduced;
}

/* Whether @rest is no more than "2wordsdido" or the like. A bare number is part of a name. */
static bool is_size(const char *rest)
{
	static const char *const words[] = { "words", "word", "bytes", "byte", "bits",
					     "bit",   "di",   "do",    "in",   "out" };

	while (*rest) {
		size_t i = 0;

		rest += strspn(rest, "0123456789");
		while (i < ARRAY_SIZE(words) && strncmp(rest, words[i], strlen(words[i])) != 0)
			i++;
		if (i == ARRAY_SIZE(words))
			return false;
		rest += strlen(words[i]);
	}
	return true;
}

bool pn_role_is_named(enum pn_role role, const char *name)
{
	char its_buffer[NAME_SIZE], known_buffer[NAME_SIZE];
	const char *its = reduce(name, its_buffer);

	for (size_t i = 0; i < ARRAY_SIZE(roles[role].names) && roles[role].names[i]; i++) {
		const char *known = reduce(roles[role].names[i], known_buffer);

		if (strncmp(its, known, strlen(known)) == 0 && is_size(its + strlen(known)))
			return true;
	}
	return false;
}

static bool size_fits(struct sizes sizes, uint16_t size, bool roomy)
{
	return size >= sizes.least && (roomy || (size <= sizes.most && size % 2 == 0));
}

bool pn_role_fits(enum pn_role role, const struct pn_submodule *submodule, bool roomy)
{
	return size_fits(roles[role].input, submodule->input.size, roomy) &&
	       size_fits(roles[role].output, submodule->output.size, roomy);
}
