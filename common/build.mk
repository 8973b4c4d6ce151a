# SPDX-License-Identifier: GPL-2.0-or-later

COMMON_LIB := $(O)/lib/common.a
FLAGS_common := $(UAPI_FLAGS) -I.

$(COMMON_LIB): $(call objects,$(call sources,common))
