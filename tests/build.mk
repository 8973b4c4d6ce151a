# SPDX-License-Identifier: GPL-2.0-or-later

SIM_LIB := $(O)/lib/linmot-sim.a
SUPPORT_LIB := $(O)/lib/test-support.a
PRODUCT_LIBS := $(DAEMON_LIB) $(CTL_LIB) $(COMMON_LIB) $(STATIC_LIB)
TEST_PACKAGES := $(sort $(DAEMON_PACKAGES) $(CTL_PACKAGES) cmocka libpcap)

# The simulator and its tests get no include path into the master, and link none of it.
FLAGS_tests/sim := -Itests/sim $(call pkg_flags,json-c)
FLAGS_tests := $(UAPI_FLAGS) -Idaemon -Ilibclient -Itests $(call pkg_flags,$(TEST_PACKAGES))
$(foreach file,$(wildcard tests/unit/sim[_-]*.c tests/fuzz/sim[_-]*.c), \
	$(eval FLAGS_$(file) := $(FLAGS_tests/sim) -Itests))

SIM_MAIN := $(wildcard tests/sim/main.c)
PROGRAMS += $(if $(SIM_MAIN),$(O)/bin/linmot-sim)

$(SIM_LIB): $(call objects,$(filter-out $(SIM_MAIN),$(call sources,tests/sim)))
$(SUPPORT_LIB): $(call objects,$(call sources,tests/support))

$(O)/bin/linmot-sim: $(call objects,$(call sources,tests/sim))
	$(call link,$(call pkg_libs,json-c))

# $(call libs_under_test,NAME): what the unit test or fuzz target NAME is linked against.
libs_under_test = $(SUPPORT_LIB) $(if $(filter sim_% sim-%,$(1)),$(SIM_LIB),$(PRODUCT_LIBS))

TOOL_SOURCES := $(wildcard tests/system/tools/*.c tests/bench/*.c)
TOOLS := $(addprefix $(O)/bin/,$(basename $(notdir $(TOOL_SOURCES))))
UNIT_TESTS := $(basename $(notdir $(wildcard tests/unit/*.c)))

.SECONDEXPANSION:
$(TOOLS): $(O)/bin/%: $$(call objects,$$(wildcard tests/system/tools/%.c tests/bench/%.c)) \
		$(SUPPORT_LIB) $(PRODUCT_LIBS)
	$(call link,$(call pkg_libs,$(TEST_PACKAGES)))

$(O)/unit/%: $(O)/obj/tests/unit/%.o $$(call libs_under_test,$$*)
	$(call link,$(call pkg_libs,$(TEST_PACKAGES)))

SANITIZED := O=$(O)/asan CFLAGS='-O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined \
	-fno-sanitize-recover=all'
GUEST_KERNELS := uml 6.1 6.12 6.1-nort 6.12-nort
# KASAN pads stack frames beyond the limit of a tiny kernel.
KBUILD_uml := CONFIG_LINMOT_KUNIT_TEST=y CONFIG_FRAME_WARN=2048
UNITS := $(or $(TEST),$(UNIT_TESTS))

.PHONY: tools unit-programs unit kunit $(GUEST_KERNELS:%=module-%)

tools: $(TOOLS)

$(GUEST_KERNELS:%=module-%): module-%:
	+$(Q)kernel/build-module "$$(tests/vm/kernel $*)/build" $(O)/module/$* \
		KCFLAGS=$(WERROR) $(KBUILD_$*)

unit-programs:
	+$(Q)$(MAKE) -s $(SANITIZED) $(UNITS:%=$(O)/asan/unit/%)

unit: unit-programs ## cmocka tests under ASan and UBSan; TEST=<names> picks some
	$(Q)set -e; for test in $(UNITS); do $(O)/asan/unit/$$test; done

kunit: module-uml ## KUnit suites in the user-mode kernel; SUITE=<glob> picks some
	$(Q)tests/kunit/run '$(or $(SUITE),*)'
