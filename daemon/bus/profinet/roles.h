/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How the modules of the manual's chapter 6 are known in a GSDML file. */
#ifndef LINMOTD_PROFINET_ROLES_H
#define LINMOTD_PROFINET_ROLES_H

#include "bus/profinet/plan.h"

/* The manual's name for it. */
const char *pn_role_title(enum pn_role role);

/* Whether @name is one of the manual's, but for case, punctuation, "Get" and a size at the end. */
bool pn_role_is_named(enum pn_role role, const char *name);

/*
 * Whether @submodule has the data that @role needs. With @roomy it may have more, of which the
 * first bytes are used.
 */
bool pn_role_fits(enum pn_role role, const struct pn_submodule *submodule, bool roomy);

#endif
