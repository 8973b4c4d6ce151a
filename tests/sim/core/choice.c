// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "choice.h"

int sim_parse_choice(const char *text, const char *const *words)
{
	char list[160] = "";

	for (int i = 0; words[i]; i++) {
		size_t used = strlen(list);

		if (text && !strcmp(text, words[i]))
			return i;
		snprintf(list + used, sizeof(list) - used, "%s%s", i ? ", " : "", words[i]);
	}
	sim_log("\"%s\" is not one of: %s", text ? text : "", list);
	return -EINVAL;
}

int sim_parse_switch(const char *text, bool *on)
{
	static const char *const words[] = { "off", "on", NULL };
	int choice = text ? sim_parse_choice(text, words) : 1;

	if (choice < 0)
		return choice;
	*on = choice;
	return 0;
}
