// SPDX-License-Identifier: GPL-2.0-or-later
/* Prints the rows of docs/motion-commands.md from the library's table. */
#include <linmot.h>
#include <stdio.h>

static void print_parameter(const struct linmot_command_parameter *parameter)
{
	char step[40];

	printf(" `%s` %c%u", parameter->name, parameter->min < 0 ? 's' : 'u', 8 * parameter->size);
	if (parameter->quantity == LINMOT_QUANTITY_NONE)
		return;
	linmot_quantity_format(parameter->quantity, parameter->step, step, sizeof(step));
	printf(" (%s)", parameter->step ? step : "scaled");
}

int main(void)
{
	const struct linmot_command_info *info;

	for (size_t i = 0; (info = linmot_command_at(i)); i++) {
		printf("| %03Xxh | `%s` |", info->id >> 4, info->name);
		for (size_t j = 0; info->parameters[j]; j++) {
			printf("%s", j ? "," : "");
			print_parameter(info->parameters[j]);
		}
		printf(" |\n");
	}
	return 0;
}
