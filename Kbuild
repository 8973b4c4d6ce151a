# SPDX-License-Identifier: GPL-2.0
# CONFIG_LINMOT_KUNIT_TEST=y on the command line builds the KUnit suites into the module.

linmot-dirs := kernel
ifeq ($(CONFIG_LINMOT_KUNIT_TEST),y)
linmot-dirs += tests/kunit
CFLAGS_tests/kunit/services.o := -DRIG_BESIDE_CORE
ldflags-y := $(shell sed -nE 's/.*__wrap_(\w+);/--wrap=\1/p' $(src)/tests/kunit/services.h)
endif

obj-m := linmot.o
linmot-y := $(patsubst $(src)/%.c,%.o,$(sort $(wildcard \
	$(foreach dir,$(linmot-dirs),$(src)/$(dir)/*.c $(src)/$(dir)/*/*.c))))

ccflags-y := -I$(src)/kernel -I$(src)/kernel/uapi
