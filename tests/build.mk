# SPDX-License-Identifier: GPL-2.0-or-later

SIM_LIB := $(O)/lib/linmot-sim.a
SUPPORT_LIB := $(O)/lib/test-support.a
PRODUCT_LIBS := $(DAEMON_LIB) $(CTL_LIB) $(COMMON_LIB) $(STATIC_LIB)
TEST_PACKAGES := $(sort $(DAEMON_PACKAGES) $(CTL_PACKAGES) cmocka libpcap)

# The simulator and its tests get no include path into the master, and link none of it.
FLAGS_tests/sim := -Itests/sim $(call pkg_flags,json-c)
FLAGS_tests := $(FLAGS_common) -Idaemon -Ilibclient -Itools -Itests \
	$(call pkg_flags,$(TEST_PACKAGES))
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

# It asks the simulator over its control socket, and moves drives through the library.
FAULT_RUN := $(O)/bin/fault-run
$(FAULT_RUN): $(call objects,$(call sources,tests/system/faults)) $(SIM_LIB) $(STATIC_LIB)
	$(call link,$(call pkg_libs,libsystemd))

MODEL_RUN := $(O)/bin/model-run
$(MODEL_RUN): $(call objects,$(call sources,tests/system/model) \
		$(addprefix tests/system/faults/,base.c witness.c)) $(SIM_LIB)
	$(call link,$(call pkg_libs,libsystemd))

$(O)/unit/%: $(O)/obj/tests/unit/%.o $$(call libs_under_test,$$*)
	$(call link,$(call pkg_libs,$(TEST_PACKAGES)))

# The same programs, staying alive for one command line after the other: tests/system/lib-resident.sh.
RESIDENTS := $(O)/bin/resident-linmotctl $(O)/bin/resident-linmot-sim
$(O)/bin/resident-linmotctl: $(CTL_OBJECTS) $(COMMON_LIB) $(STATIC_LIB)
$(O)/bin/resident-linmot-sim: $(call objects,$(call sources,tests/sim))
$(RESIDENTS): $(O)/obj/tests/system/resident/resident.o
	$(call link,-Xlinker --wrap=main $(call pkg_libs,$(CTL_PACKAGES)))

# Clang reads kernel code against the user-mode kernel's headers, to lint it and to fuzz it.
UML_SOURCE = $(shell tests/vm/kernel uml)/build
KERNEL_INCLUDES := arch/um/include arch/um/include/generated include arch/um/include/uapi \
	arch/um/include/generated/uapi include/uapi include/generated/uapi arch/um/include/shared \
	arch/x86/um/shared arch/um/include/shared/skas arch/x86/um arch/x86/include \
	arch/x86/include/uapi arch/x86/include/generated arch/x86/include/generated/uapi
kernel_flags = -std=gnu11 -nostdinc -funsigned-char -fno-strict-aliasing -D__KERNEL__ -DMODULE \
	-D__arch_um__ -DKBUILD_MODNAME='"linmot"' -DKBUILD_BASENAME='"linmot"' \
	-D__KBUILD_MODNAME=kmod_linmot -Ikernel -Ikernel/uapi -Itests \
	$(addprefix -isystem $(1)/,$(KERNEL_INCLUDES)) \
	-include linux/kconfig.h -include linux/compiler_types.h

SANITIZERS := -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all
SANITIZED := O=$(O)/asan CFLAGS='$(SANITIZERS)'
GUEST_KERNELS := uml 6.1 6.12 6.1-nort 6.12-nort
# KASAN pads stack frames beyond the limit of a tiny kernel.
KBUILD_uml := CONFIG_LINMOT_KUNIT_TEST=y CONFIG_FRAME_WARN=2048
# These are only compiled, which is quicker without debugging information.
$(foreach name,6.1-nort 6.12-nort arm64,$(eval KBUILD_$(name) := CONFIG_DEBUG_INFO=))
UNITS := $(or $(TEST),$(UNIT_TESTS))
BENCH_MODULES := $(patsubst tests/bench/%/Kbuild,bench-module-%,$(wildcard tests/bench/*/Kbuild))

# The targets that do their own set-up build on every processor, unless -j says otherwise.
PARALLEL = $(MAKE) -s $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))
GUEST = tests/vm/run --kernel $(or $(KERNEL),6.12)
export LINMOT_BUILD := $(abspath $(O))

.PHONY: tools sanitized unit-programs unit kunit test-programs test test-sanitized demo shell \
	bench-programs bench $(GUEST_KERNELS:%=module-%) $(BENCH_MODULES)

tools: $(TOOLS) $(RESIDENTS) $(FAULT_RUN) $(MODEL_RUN)

$(GUEST_KERNELS:%=module-%): module-%:
	+$(Q)dir=$$(tests/vm/kernel $*) && \
		kernel/build-module "$$dir/build" $(O)/module/$* KCFLAGS=$(WERROR) $(KBUILD_$*)

$(BENCH_MODULES): bench-module-%:
	+$(Q)dir=$$(tests/vm/kernel 6.12) && MODULE_DIR=tests/bench/$* \
		kernel/build-module "$$dir/build" $(O)/module/6.12/$* KCFLAGS=$(WERROR)

.PHONY: tear-module
tear-module:
	+$(Q)dir=$$(tests/vm/kernel 6.12) && MODULE_DIR=tests/system/tear \
		kernel/build-module "$$dir/build" $(O)/module/tear KCFLAGS=$(WERROR)

sanitized:
	+$(Q)$(MAKE) -s $(SANITIZED) all tools

unit-programs:
	+$(Q)$(MAKE) -s $(SANITIZED) $(UNITS:%=$(O)/asan/unit/%)

demo: ## home and move simulated drives through the real module, in QEMU
	$(Q)$(GUEST) --demo -- tests/vm/demo

shell: ## a shell in the demo's guest; KERNEL=uml|6.1|6.12
	$(Q)$(GUEST) --demo

# With an empty cache, the rest is compiled while the user-mode kernel is fetched.
test-programs: module-uml all tools unit-programs module-6.1 module-6.12 fuzz-programs tear-module

test: ## KUnit, unit, fuzz and the quick system tests; LINMOT_LONG=1 adds the others
	$(Q)tests/vm/packages build guest test
	+$(Q)$(PARALLEL) test-programs
	$(Q)tests/run

test-sanitized: ## the system tests in QEMU under ASan and UBSan (slow); TEST=<names> picks some
	$(Q)tests/vm/packages build guest test
	+$(Q)$(PARALLEL) all tools sanitized module-6.1 module-6.12
	$(Q)LINMOT_SANITIZE=1 tests/run $(addprefix system/,$(or $(TEST),'*'))

unit: unit-programs ## cmocka tests under ASan and UBSan; TEST=<names> picks some
	$(Q)set -e; for test in $(UNITS); do $(O)/asan/unit/$$test; done

kunit: module-uml ## KUnit suites in the user-mode kernel; SUITE=<glob> picks some
	$(Q)tests/kunit/run '$(or $(SUITE),*)'

bench-programs: all tools module-6.12 $(BENCH_MODULES)

bench: ## timing beside its references, under the virtual clock; BENCH=<arguments>
	$(Q)tests/vm/packages build guest bench
	+$(Q)$(PARALLEL) bench-programs
	$(Q)tests/bench/run $(BENCH)

include tests/fuzz/build.mk
