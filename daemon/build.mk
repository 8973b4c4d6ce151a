# SPDX-License-Identifier: GPL-2.0-or-later

DAEMON_LIB := $(O)/lib/linmotd.a
DAEMON_PACKAGES := libsystemd libnl-genl-3.0 libnl-route-3.0 inih expat

FLAGS_daemon := $(FLAGS_common) -Idaemon $(call pkg_flags,$(DAEMON_PACKAGES))

DAEMON_SOURCES := $(call sources,daemon)

PROGRAMS += $(O)/bin/linmotd

$(DAEMON_LIB): $(call objects,$(filter-out daemon/main.c,$(DAEMON_SOURCES)))

$(O)/bin/linmotd: $(call objects,$(DAEMON_SOURCES)) $(COMMON_LIB) $(STATIC_LIB)
	$(call link,$(call pkg_libs,$(DAEMON_PACKAGES)))
