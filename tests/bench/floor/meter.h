/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LINMOT_FLOOR_METER_H
#define LINMOT_FLOOR_METER_H

int meter_start(void);
void meter_stop(void);

#endif
