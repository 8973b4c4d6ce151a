# SPDX-License-Identifier: GPL-2.0-or-later

SOURCE_DIRS := $(wildcard .ci daemon debian kernel libclient tests)
C_FILES = $(shell find $(SOURCE_DIRS) -name '*.[ch]')
SHELL_FILES = $(shell grep -rlE '^\#!/bin/(ba)?sh|^\# shellcheck shell=' $(SOURCE_DIRS))
FILES ?= $(C_FILES) $(SHELL_FILES)

# clang-tidy reads the module against the user-mode kernel's headers.
LINT_KERNEL = $(shell tests/vm/kernel uml)/build
KERNEL_INCLUDES := arch/um/include arch/um/include/generated include arch/um/include/uapi \
	arch/um/include/generated/uapi include/uapi include/generated/uapi arch/um/include/shared \
	arch/x86/um/shared arch/um/include/shared/skas arch/x86/um arch/x86/include \
	arch/x86/include/uapi arch/x86/include/generated arch/x86/include/generated/uapi
kernel_flags = -std=gnu11 -nostdinc -D__KERNEL__ -DMODULE -D__arch_um__ \
	-DKBUILD_MODNAME='"linmot"' -DKBUILD_BASENAME='"linmot"' -D__KBUILD_MODNAME=kmod_linmot \
	-Ikernel -Ikernel/uapi $(addprefix -isystem $(1)/,$(KERNEL_INCLUDES)) \
	-include linux/kconfig.h -include linux/compiler_types.h
is_kernel_code = $(filter kernel/% tests/kunit/%,$(1))$(wildcard $(dir $(1))Kbuild)
lint_flags = $(if $(call is_kernel_code,$(1)),$(call kernel_flags,$(LINT_KERNEL)), \
	$(BASE_FLAGS) $(call flags_of,$(1)))

$(O)/lint/%.ok: % tests/check/lint .clang-format .clang-tidy .checkpatch.conf
	$(Q)CHECKPATCH=$(LINT_KERNEL)/scripts/checkpatch.pl tests/check/lint $< $(call lint_flags,$<)
	@mkdir -p $(@D) && touch $@

.PHONY: format lint

format: ## lay out the C code; FILES=<files or folders> picks some
	$(Q)find $(FILES) -name '*.[ch]' -exec clang-format -i {} +

lint: ## checkpatch, clang-format, clang-tidy and shellcheck; FILES=<files or folders> picks some
	+$(Q)$(MAKE) -sk $(patsubst %,$(O)/lint/%.ok, \
		$(filter $(FILES) $(addsuffix /%,$(FILES:/=)),$(C_FILES) $(SHELL_FILES)))
