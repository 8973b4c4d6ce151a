# SPDX-License-Identifier: GPL-2.0-or-later

SOURCE_DIRS := $(wildcard .ci common daemon debian docs/man kernel libclient tests tools)
C_FILES = $(shell find $(SOURCE_DIRS) -name '*.[ch]')
SHELL_FILES = $(shell grep -rlE '^\#!/bin/(ba)?sh|^\# shellcheck shell=' $(SOURCE_DIRS))
FILES ?= $(C_FILES) $(SHELL_FILES)
LINTED = $(filter $(FILES) $(addsuffix /%,$(FILES:/=)),$(C_FILES) $(SHELL_FILES))

is_kernel_code = $(filter kernel/% tests/kunit/% tests/fuzz/kernel_% tests/fuzz/shim/% \
	tests/fuzz/can/% tests/fuzz/replay/%,$(1))$(wildcard $(dir $(1))Kbuild)
lint_flags = $(if $(call is_kernel_code,$(1)),$(call kernel_flags,$(UML_SOURCE)), \
	$(BASE_FLAGS) $(call flags_of,$(1)))

$(O)/lint/%.ok: % tests/check/lint .clang-format .clang-tidy .checkpatch.conf
	$(Q)CHECKPATCH=$(UML_SOURCE)/scripts/checkpatch.pl tests/check/lint $< $(call lint_flags,$<)
	@mkdir -p $(@D) && touch $@

.PHONY: format lint

format: ## lay out the C code; FILES=<files or folders> picks some
	$(Q)find $(FILES) -name '*.[ch]' -exec clang-format -i {} +

lint: ## checkpatch, clang-format, clang-tidy and shellcheck; FILES=<files or folders> picks some
	+$(Q)$(MAKE) -sk $(patsubst %,$(O)/lint/%.ok,$(or $(LINTED),$(error FILES names no source)))

.PHONY: check checks layers sparse cross cross-arm64 cross-armhf module-arm64 abi abi-update

layers: $(O)/bin/linmotd ## fail if a folder of the daemon looks up, or files form a circle
	$(Q)tests/check/layers-test && tests/check/layers $(O)/obj

# Sparse reports and exits 0, and C=2 runs it on files that are up to date too. The locks of
# PREEMPT_RT lack the annotations that it needs.
sparse: module-6.1-nort
	+$(Q)mkdir -p $(O)/lint && kernel/build-module "$$(tests/vm/kernel 6.1-nort)/build" \
		$(O)/module/6.1-nort KCFLAGS=$(WERROR) $(KBUILD_6.1-nort) C=2 \
		>$(O)/lint/sparse.log 2>&1 && \
		! grep -E '(^|/)linmot/kernel/.*(warning|error):' $(O)/lint/sparse.log

TRIPLET_arm64 := aarch64-linux-gnu
TRIPLET_armhf := arm-linux-gnueabihf

# The sysroot lacks the libraries that our libraries need in turn.
cross-arm64 cross-armhf: cross-%:
	+$(Q)root=$$(tests/vm/sysroot $*) && \
		PKG_CONFIG_SYSROOT_DIR=$$root \
		PKG_CONFIG_LIBDIR=$$root/usr/lib/$(TRIPLET_$*)/pkgconfig \
		$(MAKE) -s O=$(O)/$* CC=$(TRIPLET_$*)-gcc AR=$(TRIPLET_$*)-ar CFLAGS=-O2 \
		CPPFLAGS="-isystem $$root/usr/include" \
		LDFLAGS="-L$$root/lib/$(TRIPLET_$*) -Wl,--allow-shlib-undefined" all

module-arm64:
	+$(Q)root=$$(tests/vm/sysroot arm64) && CROSS_COMPILE=$(TRIPLET_arm64)- \
		kernel/build-module $$root/build $(O)/module/arm64 KCFLAGS=$(WERROR) $(KBUILD_arm64)

cross: cross-arm64 cross-armhf module-arm64 ## userspace for arm64 and arm, the module for arm64

abi: all tools module-uml ## fail if a public interface is broken
	$(Q)tests/abi/check

abi-update: all tools module-uml ## store the public interfaces as they are now
	$(Q)set -e; for kind in layout dbus errors json; do \
		tests/abi/describe $$kind >tests/abi/$$kind.txt; done
	$(Q)tests/abi/describe library >tests/abi/liblinmot.xml

checks: layers lint sparse cross abi all tools \
	$(patsubst %,module-%,$(filter-out uml,$(GUEST_KERNELS)))

check: ## all lint, sparse, and builds without a warning for every supported kernel
	$(Q)tests/vm/packages build guest check
	+$(Q)$(PARALLEL) -k checks
	@echo 'All checks passed'
