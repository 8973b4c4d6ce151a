# SPDX-License-Identifier: GPL-2.0-or-later

SONAME := liblinmot.so.$(firstword $(subst ., ,$(VERSION)))
SHARED_LIB := $(O)/lib/liblinmot.so.$(VERSION)
STATIC_LIB := $(O)/lib/liblinmot.a
SYMBOL_MAP := libclient/lib/liblinmot.map

LIB_HEADERS := $(wildcard libclient/include/*.h libclient/include/*/*.h)
UAPI_HEADERS := $(wildcard kernel/uapi/linux/*.h)

FLAGS_libclient/lib := $(UAPI_FLAGS) -fPIC
FLAGS_libclient/examples := $(UAPI_FLAGS)

LIB_OBJECTS := $(call objects,$(call sources,libclient/lib))

LIBRARIES := $(STATIC_LIB) $(SHARED_LIB)
EXAMPLES := $(patsubst libclient/examples/%.c,$(O)/bin/%,$(wildcard libclient/examples/*.c))

$(STATIC_LIB): $(LIB_OBJECTS)

$(SHARED_LIB): $(LIB_OBJECTS) $(SYMBOL_MAP)
	$(call link,-shared -Xlinker -soname=$(SONAME) -Xlinker --version-script=$(SYMBOL_MAP))
	@ln -sf $(@F) $(@D)/$(SONAME) && ln -sf $(SONAME) $(@D)/liblinmot.so

# The examples use the shared library, so they prove that the symbol map exports what they need.
$(EXAMPLES): $(O)/bin/%: $(O)/obj/libclient/examples/%.o $(SHARED_LIB)
	$(call link,-L$(O)/lib -llinmot -Xlinker -rpath='$$ORIGIN/../lib' $(call pkg_libs,libsystemd))
