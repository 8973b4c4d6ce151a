# SPDX-License-Identifier: GPL-2.0-or-later

FUZZ_TARGETS := $(or $(TEST),$(basename $(notdir $(wildcard tests/fuzz/*.c))))
FUZZ_SECONDS ?= 600
FUZZING := O=$(O)/fuzz CC=clang WERROR= \
	CFLAGS='$(SANITIZERS) -fsanitize=fuzzer-no-link -ffunction-sections -fdata-sections'

# A kernel target names the module's files that it needs in a comment: " * Sources: a.c b.c".
kernel_sources_of = $(wildcard $(shell sed -n 's/^ \* Sources: //p' tests/fuzz/$(1).c))
kernel_objects = $(patsubst %.c,$(O)/obj/%.k.o,$(1))

# The kernel relies on wrapping arithmetic, and reads packed data through plain pointers.
$(O)/obj/%.k.o: %.c
	$(call say,CC,$<)
	@mkdir -p $(@D)
	$(Q)$(CCACHE) $(CC) $(call kernel_flags,$(UML_SOURCE)) $(CFLAGS) -O2 -fno-strict-overflow \
		-fno-sanitize=alignment,object-size -Wno-address-of-packed-member -Wno-gnu \
		-Wno-pointer-sign -Werror=implicit-function-declaration -MMD -MP -c -o $@ $<

$(O)/lib/shim.a: $(call kernel_objects,$(call sources,tests/fuzz/shim))

$(O)/target/kernel_%: $$(call kernel_objects,tests/fuzz/kernel_$$*.c \
		$$(call kernel_sources_of,kernel_$$*)) $(O)/lib/shim.a
	$(call link,-fsanitize=fuzzer -Xlinker --gc-sections)

# Programs that feed a capture to a state machine are built the same way, with a main().
REPLAYS := $(patsubst tests/fuzz/%.c,%,$(wildcard tests/fuzz/replay/*.c))
$(O)/replay/%: $$(call kernel_objects,tests/fuzz/replay/$$*.c \
		$$(call kernel_sources_of,replay/$$*)) $(O)/lib/shim.a
	$(call link,-Xlinker --gc-sections)

USER_FUZZERS := $(addprefix $(O)/target/,$(filter-out kernel_%,$(FUZZ_TARGETS)))
$(USER_FUZZERS): $(O)/target/%: $(O)/obj/tests/fuzz/%.o $$(call libs_under_test,$$*)
	$(call link,-fsanitize=fuzzer $(call pkg_libs,$(TEST_PACKAGES)))

.PHONY: fuzz-programs fuzz

fuzz-programs:
	+$(Q)$(if $(FUZZ_TARGETS),$(MAKE) -s $(FUZZING) $(FUZZ_TARGETS:%=$(O)/fuzz/target/%) \
		$(REPLAYS:%=$(O)/fuzz/%))

fuzz: ## fuzz each parser for FUZZ_SECONDS (600); TEST=<names> picks some
	$(Q)tests/vm/packages build guest test
	+$(Q)$(PARALLEL) fuzz-programs
	$(Q)FUZZ_SECONDS=$(FUZZ_SECONDS) tests/run $(FUZZ_TARGETS:%=fuzz/%)
