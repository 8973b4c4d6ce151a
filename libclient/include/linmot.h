/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * liblinmot: real-time access to LinMot drives.
 *
 * A call returns a negative errno when it fails. The library never prints, exits or starts a
 * thread, and allocates only when opening or joining. An object is for one thread at a time. Each call
 * is marked:
 *
 *   Real-time safe   no system call, allocation or lock
 *   May block        not for a real-time loop, unless it is the loop's one wait
 */
#ifndef LINMOT_H
#define LINMOT_H

#include <linux/linmot.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#include <linmot/units.h>
#include <linmot/drive.h>
#include <linmot/state.h>
#include <linmot/command.h>
#include <linmot/axis.h>
#include <linmot/effect.h>
#include <linmot/ds402.h>

#ifdef __cplusplus
}
#endif

#endif /* LINMOT_H */
