# SPDX-License-Identifier: GPL-2.0-or-later
# `make help` lists the targets. Sources are found by wildcard, and all output goes to $(O).

VERSION := 1.0.0

O ?= build
CFLAGS ?= -O2 -g
WERROR ?= -Werror
PKG_CONFIG ?= pkg-config
KDIR ?= /lib/modules/$(shell uname -r)/build

MAKEFLAGS += --no-builtin-rules --no-print-directory
.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SECONDARY:

Q := $(if $(V),,@)
SILENT := $(findstring s,$(firstword -$(MAKEFLAGS)))
say = $(if $(V)$(SILENT),,@printf '  %-7s %s\n' $(1) $(patsubst $(O)/%,%,$(2)))

export CCACHE_NOHASHDIR := 1
CCACHE ?= $(shell command -v ccache)
CCACHE := $(CCACHE)

WARNINGS := -Wall -Wextra -Wshadow -Wundef -Wvla -Wformat=2 -Wwrite-strings -Wpointer-arith \
	-Wstrict-prototypes -Wmissing-prototypes -Wold-style-definition \
	-Wno-unused-parameter -Wno-missing-field-initializers -Wno-format-nonliteral
BASE_FLAGS := -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64 \
	-DLINMOT_PACKAGE_VERSION='"$(VERSION)"'
UAPI_FLAGS := -Ikernel/uapi -Ilibclient/include

# $(call sources,DIR): the C files below DIR. $(call objects,FILES): what they compile to.
sources = $(sort $(wildcard $(1)/*.c $(1)/*/*.c $(1)/*/*/*.c))
objects = $(patsubst %.c,$(O)/obj/%.o,$(1))
pkg_flags = $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --silence-errors --cflags $(1)))
pkg_libs = $(shell $(PKG_CONFIG) --libs $(1))

# $(call flags_of,FILE): FLAGS_<folder> of the nearest folder above FILE that has any.
flags_of = $(if $(1),$(or $(FLAGS_$(1)),$(call flags_of,$(call parent,$(1)))))
parent = $(filter-out .,$(patsubst %/,%,$(dir $(1))))

$(O)/obj/%.o: %.c
	$(call say,CC,$<)
	@mkdir -p $(@D)
	$(Q)$(CCACHE) $(CC) $(BASE_FLAGS) $(call flags_of,$<) $(WARNINGS) $(WERROR) $(CPPFLAGS) \
		$(CFLAGS) -MMD -MP -c -o $@ $<

$(O)/lib/%.a:
	$(call say,AR,$@)
	@mkdir -p $(@D) && rm -f $@
	$(Q)$(AR) qcs $@ $^

# $(call link,LIBRARIES): the recipe of a program.
define link
$(call say,LD,$@)
@mkdir -p $(@D)
$(Q)$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) -Wl,--start-group $(filter %.a,$^) \
	-Wl,--end-group -Wl,--as-needed $(1) -lm -pthread
endef

include libclient/build.mk
include common/build.mk
include tools/build.mk
include daemon/build.mk
include tests/build.mk
include tests/check/check.mk
include debian/install.mk

.PHONY: all module clean help

all: $(LIBRARIES) $(PROGRAMS) $(EXAMPLES) ## the library, programs, simulator and examples

module: ## linmot.ko for the running kernel, or for KDIR=<kernel build folder>
	+$(Q)kernel/build-module $(KDIR) $(O)/module/host

clean: ## remove the build folder
	rm -rf $(O)

help:
	@sed -n 's/^\([a-z-]*\):.* ## /\1\t/p' $(filter-out %.d,$(MAKEFILE_LIST)) | expand -t 16

-include $(shell find $(O)/obj -name '*.d' 2>/dev/null)
