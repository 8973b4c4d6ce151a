# SPDX-License-Identifier: GPL-2.0-or-later
# What `make install` puts where. `make uninstall` reads the same list.

PREFIX ?= /usr/local
bindir ?= $(PREFIX)/bin
sbindir ?= $(PREFIX)/sbin
libdir ?= $(PREFIX)/lib
includedir ?= $(PREFIX)/include
datadir ?= $(PREFIX)/share
sysconfdir ?= $(if $(filter /usr /usr/local,$(PREFIX)),,$(PREFIX))/etc
unitdir ?= $(PREFIX)/lib/systemd/system
udevdir ?= $(PREFIX)/lib/udev
# The system bus looks for policies in /usr/share and /etc only.
policydir ?= $(if $(filter /usr,$(PREFIX)),$(datadir),$(sysconfdir))/dbus-1/system.d
docdir ?= $(datadir)/doc/linmot
moduledir := $(PREFIX)/src/linmot-$(VERSION)

FILL_IN := sed $(foreach name,VERSION PREFIX bindir sbindir libdir includedir sysconfdir \
	datadir docdir, -e 's|@$(name)@|$($(name))|g')

MAN_PAGES := $(wildcard docs/man/*.[18]) $(O)/man/linmotd.conf.5
KEY_PAGES := $(wildcard $(patsubst %,docs/%.md,configuration services powerlink can canopen \
	devicenet profinet))

all: $(MAN_PAGES)

$(O)/man/linmotd.conf.5: docs/man/keys.awk $(KEY_PAGES) docs/man/linmotd.conf.5.in
	$(call say,MAN,$@)
	$(Q)mkdir -p $(@D) && awk -f $^ >$@

# An entry is HOW:SOURCE:TARGET. $(call into,HOW,FOLDER,FILES) keeps each file's name, and
# $(call tree,HOW,FOLDER,BASE,FILES) its path below BASE.
into = $(foreach file,$(3),$(1):$(file):$(2)/$(notdir $(file)))
tree = $(foreach file,$(4),$(1):$(file):$(2)/$(patsubst $(3)%,%,$(file)))

MANIFEST = \
	$(call into,program,$(bindir),$(O)/bin/linmotctl $(O)/bin/linmot-sim) \
	$(call into,program,$(sbindir),$(O)/bin/linmotd) \
	$(call into,data,$(libdir),$(SHARED_LIB) $(STATIC_LIB)) \
	link:$(notdir $(SHARED_LIB)):$(libdir)/$(SONAME) \
	link:$(SONAME):$(libdir)/liblinmot.so \
	text:libclient/liblinmot.pc.in:$(libdir)/pkgconfig/liblinmot.pc \
	$(call tree,data,$(includedir),libclient/include/,$(LIB_HEADERS)) \
	$(call tree,data,$(includedir),kernel/uapi/,$(UAPI_HEADERS)) \
	$(call tree,data,$(moduledir),,Kbuild $(shell find kernel -name '*.[ch]')) \
	text:kernel/dkms.conf:$(moduledir)/dkms.conf \
	config:daemon/linmotd.conf:$(sysconfdir)/linmot/linmotd.conf \
	$(call into,text,$(unitdir),daemon/linmotd.service) \
	$(call into,data,$(policydir),$(wildcard dbus/*.conf)) \
	$(call into,text,$(datadir)/dbus-1/system-services,$(wildcard dbus/*.service)) \
	$(call into,data,$(datadir)/dbus-1/interfaces,$(wildcard dbus/*.xml)) \
	$(call into,data,$(udevdir)/rules.d,udev/60-linmot.rules) \
	data:udev/sysusers.conf:$(PREFIX)/lib/sysusers.d/linmot.conf \
	data:udev/modules-load.conf:$(PREFIX)/lib/modules-load.d/linmot.conf \
	data:tools/linmotctl/linmotctl.bash:$(datadir)/bash-completion/completions/linmotctl \
	$(foreach n,1 5 8,$(call into,text,$(datadir)/man/man$(n),$(filter %.$(n),$(MAN_PAGES)))) \
	$(call tree,data,$(docdir),,$(wildcard README.md docs/*.md docs/plots/*)) \
	$(call into,data,$(docdir)/examples,$(wildcard libclient/examples/*.c))

install_program = install -D -m 755 $(1) $(2)
install_data = install -D -m 644 $(1) $(2)
install_text = $(FILL_IN) $(1) | install -D -m 644 /dev/stdin $(2)
install_link = ln -sf $(1) $(2)
install_config = [ -e $(2) ] || $(install_data)

# A configuration that someone has edited stays.
uninstall_any = rm -f $(2)
uninstall_config = ! cmp -s $(1) $(2) || rm $(2)

define newline


endef
field = $(word $(1),$(subst :, ,$(entry)))
# $(call for_manifest,install|uninstall): a recipe line for each entry.
for_manifest = $(foreach entry,$(MANIFEST),$(Q)$(call $(if $(value $(1)_$(call field,1)), \
	$(1)_$(call field,1),$(1)_any),$(call field,2),'$(DESTDIR)$(call field,3)')$(newline))

.PHONY: install uninstall install-module deb test-deb man-update

install: all ## all but linmot.ko, whose source is left for DKMS; PREFIX=, DESTDIR=
	$(call for_manifest,install)

uninstall: ## remove what install put there
	$(call for_manifest,uninstall)
	$(Q)for dir in $(moduledir) $(docdir) $(includedir)/linmot $(sysconfdir)/linmot; do \
		[ ! -d '$(DESTDIR)'$$dir ] || find '$(DESTDIR)'$$dir -type d -empty -delete; done

install-module: module ## linmot.ko for the running kernel, or for KDIR, without DKMS
	+$(Q)kernel/build-module $(KDIR) $(O)/module/host INSTALL_MOD_PATH='$(DESTDIR)' modules_install

man-update: $(O)/bin/linmotctl ## copy linmotctl's help into its manual page
	$(Q)docs/man/update-commands $< <docs/man/linmotctl.1 >$(O)/linmotctl.1
	$(Q)mv $(O)/linmotctl.1 docs/man

deb: ## Debian packages, in build/deb
	$(Q)tests/vm/packages build deb
	$(Q)rm -rf $(O)/deb && mkdir -p $(O)/deb/linmot
	$(Q)cp -a $(filter-out build $(O),$(wildcard *)) $(O)/deb/linmot
	$(Q)cd $(O)/deb/linmot && env -u MAKEFLAGS -u O dpkg-buildpackage -b --no-sign

test-deb: deb ## install, use, upgrade and purge the packages in a guest with systemd (slow)
	$(Q)tests/vm/packages test-deb
	$(Q)tests/packaging/run $(O)/deb
