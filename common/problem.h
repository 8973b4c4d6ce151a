/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef LINMOT_COMMON_PROBLEM_H
#define LINMOT_COMMON_PROBLEM_H

/* Why some input was refused, in words for the person who wrote it. */
struct linmot_problem {
	unsigned int line; /* from 1; 0 when no single line is at fault */
	char text[400]; /* one line of plain UTF-8, without the line's number */
};

/* Returns -EINVAL. The arguments may hold any bytes. @problem may be NULL. */
int linmot_problem_set(struct linmot_problem *problem, unsigned int line, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

#endif
