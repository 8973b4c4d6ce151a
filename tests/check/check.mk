# SPDX-License-Identifier: GPL-2.0-or-later

SOURCE_DIRS := $(wildcard .ci daemon debian kernel libclient tests)
C_FILES = $(shell find $(SOURCE_DIRS) -name '*.[ch]')
SHELL_FILES = $(shell grep -rlE '^\#!/bin/(ba)?sh|^\# shellcheck shell=' $(SOURCE_DIRS))
FILES ?= $(C_FILES) $(SHELL_FILES)

is_kernel_code = $(filter kernel/% tests/kunit/% tests/fuzz/kernel_% tests/fuzz/shim/%,$(1))$(wildcard \
	$(dir $(1))Kbuild)
lint_flags = $(if $(call is_kernel_code,$(1)),$(call kernel_flags,$(UML_SOURCE)), \
	$(BASE_FLAGS) $(call flags_of,$(1)))

$(O)/lint/%.ok: % tests/check/lint .clang-format .clang-tidy .checkpatch.conf
	$(Q)CHECKPATCH=$(UML_SOURCE)/scripts/checkpatch.pl tests/check/lint $< $(call lint_flags,$<)
	@mkdir -p $(@D) && touch $@

.PHONY: format lint

format: ## lay out the C code; FILES=<files or folders> picks some
	$(Q)find $(FILES) -name '*.[ch]' -exec clang-format -i {} +

lint: ## checkpatch, clang-format, clang-tidy and shellcheck; FILES=<files or folders> picks some
	+$(Q)$(MAKE) -sk $(patsubst %,$(O)/lint/%.ok, \
		$(filter $(FILES) $(addsuffix /%,$(FILES:/=)),$(C_FILES) $(SHELL_FILES)))

.PHONY: check checks sparse

# Sparse reports and exits 0, and C=2 runs it on files that are up to date too.
sparse: module-6.1
	+$(Q)mkdir -p $(O)/lint && kernel/build-module "$$(tests/vm/kernel 6.1)/build" \
		$(O)/module/6.1 KCFLAGS=$(WERROR) C=2 >$(O)/lint/sparse.log 2>&1 && \
		! grep -E '^linmot/.*(warning|error):' $(O)/lint/sparse.log

checks: lint sparse all tools $(patsubst %,module-%,$(filter-out uml,$(GUEST_KERNELS)))

check: ## all lint, sparse, and builds without a warning for every supported kernel
	$(Q)tests/vm/packages build guest check
	+$(Q)$(PARALLEL) -k checks
	@echo 'All checks passed'
