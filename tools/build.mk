# SPDX-License-Identifier: GPL-2.0-or-later

CTL_LIB := $(O)/lib/linmotctl.a
CTL_PACKAGES := libsystemd json-c
CTL_OBJECTS := $(call objects,$(call sources,tools/linmotctl))

FLAGS_tools := $(FLAGS_common) -Itools $(call pkg_flags,$(CTL_PACKAGES))

PROGRAMS += $(O)/bin/linmotctl

$(CTL_LIB): $(filter-out %/main.o,$(CTL_OBJECTS))

# Verbs register themselves, so every object is linked and not only those that main() names.
$(O)/bin/linmotctl: $(CTL_OBJECTS) $(COMMON_LIB) $(STATIC_LIB)
	$(call link,$(call pkg_libs,$(CTL_PACKAGES)))
