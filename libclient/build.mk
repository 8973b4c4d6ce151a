# SPDX-License-Identifier: GPL-2.0-or-later

SONAME := liblinmot.so.$(firstword $(subst ., ,$(VERSION)))
SHARED_LIB := $(O)/lib/liblinmot.so.$(VERSION)
STATIC_LIB := $(O)/lib/liblinmot.a
COMMON_LIB := $(O)/lib/common.a
CTL_LIB := $(O)/lib/linmotctl.a
SYMBOL_MAP := libclient/lib/liblinmot.map

LIB_HEADERS := $(wildcard libclient/include/*.h libclient/include/*/*.h)
UAPI_HEADERS := $(wildcard kernel/uapi/linux/*.h)

CTL_PACKAGES := libsystemd json-c

FLAGS_libclient/lib := $(UAPI_FLAGS) -fPIC
FLAGS_libclient/examples := $(UAPI_FLAGS)
FLAGS_libclient := $(UAPI_FLAGS) -Ilibclient $(call pkg_flags,$(CTL_PACKAGES))

LIB_OBJECTS := $(call objects,$(call sources,libclient/lib))
CTL_MAIN := libclient/linmotctl/main.c

LIBRARIES := $(STATIC_LIB) $(SHARED_LIB)
PROGRAMS += $(O)/bin/linmotctl
EXAMPLES := $(patsubst libclient/examples/%.c,$(O)/bin/%,$(wildcard libclient/examples/*.c))

$(STATIC_LIB): $(LIB_OBJECTS)
$(COMMON_LIB): $(call objects,$(call sources,libclient/common))
$(CTL_LIB): $(call objects,$(filter-out $(CTL_MAIN),$(call sources,libclient/linmotctl)))

$(SHARED_LIB): $(LIB_OBJECTS) $(SYMBOL_MAP)
	$(call link,-shared -Xlinker -soname=$(SONAME) -Xlinker --version-script=$(SYMBOL_MAP))
	@ln -sf $(@F) $(@D)/$(SONAME) && ln -sf $(SONAME) $(@D)/liblinmot.so

# Verbs register themselves, so every object is linked and not only those that main() names.
$(O)/bin/linmotctl: $(call objects,$(call sources,libclient/linmotctl)) $(COMMON_LIB) $(STATIC_LIB)
	$(call link,$(call pkg_libs,$(CTL_PACKAGES)))

# The examples use the shared library, so they prove that the symbol map exports what they need.
$(EXAMPLES): $(O)/bin/%: $(O)/obj/libclient/examples/%.o $(SHARED_LIB)
	$(call link,-L$(O)/lib -llinmot -Xlinker -rpath='$$ORIGIN/../lib' $(call pkg_libs,libsystemd))
