// SPDX-License-Identifier: GPL-2.0-or-later
/* The kernel, the module and the caller's rights. */
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "common/file.h"
#include "linmotctl/doctor/doctor.h"

#define GROUP		 "linmot"
#define MODULES_DEP_MAX	 (16 << 20)
#define SECURE_BOOT_PATH "/sys/firmware/efi/efivars/SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c"

/* An EFI variable's file has four bytes of attributes before its value. */
static bool has_secure_boot(void)
{
	__autofree void *bytes = NULL;
	uint8_t value[5];
	size_t size;

	if (linmot_file_read(SECURE_BOOT_PATH, sizeof(value), &bytes, &size) ||
	    size != sizeof(value))
		return false;
	memcpy(value, bytes, size);
	return value[4];
}

static bool module_is_installed(const char *release)
{
	__autofree void *list = NULL;
	char path[PATH_MAX];
	size_t size;

	snprintf(path, sizeof(path), "/lib/modules/%s/modules.dep", release);
	return linmot_file_read(path, MODULES_DEP_MAX, &list, &size) == 0 &&
	       strstr(list, "/linmot.ko");
}

static void check_module(struct doctor *doctor, const char *release)
{
	if (access("/sys/module/linmot", F_OK) == 0) {
		doctor_report(doctor, VERDICT_OK, "module", "loaded");
		return;
	}
	if (module_is_installed(release))
		doctor_report(doctor, VERDICT_PROBLEM, "module",
			      "installed but not loaded; run `modprobe linmot`");
	else
		doctor_report(
			doctor, VERDICT_PROBLEM, "module",
			"not built for this kernel; install linux-headers-%s and linmot-dkms, "
			"and see `dkms status`",
			release);
	if (has_secure_boot())
		doctor_report(doctor, VERDICT_WARNING, "secure-boot",
			      "on, so the kernel may refuse the module's signature; run "
			      "`mokutil --import /var/lib/dkms/mok.pub`, and reboot");
}

static void check_preemption(struct doctor *doctor, const char *version)
{
	if (strstr(version, "PREEMPT_RT"))
		doctor_report(doctor, VERDICT_OK, "preemption", "PREEMPT_RT");
	else
		doctor_report(doctor, VERDICT_WARNING, "preemption",
			      "not PREEMPT_RT, so other work can delay a cycle by milliseconds; "
			      "boot a real-time kernel, such as Debian's linux-image-rt-amd64");
}

static bool is_listed(const struct group *group, const char *user)
{
	for (char **member = group->gr_mem; *member; member++)
		if (strcmp(*member, user) == 0)
			return true;
	return false;
}

/* Only a warning: anyone may read the status. */
static void check_group(struct doctor *doctor)
{
	const struct passwd *account = getpwuid(geteuid());
	const char *user = account ? account->pw_name : "USER";
	const struct group *group = getgrnam(GROUP);

	if (!group)
		doctor_report(doctor, VERDICT_WARNING, "group",
			      "there is no group " GROUP "; run `systemd-sysusers`");
	else if (geteuid() == 0 || getegid() == group->gr_gid || group_member(group->gr_gid))
		doctor_report(doctor, VERDICT_OK, "group", "%s may use the drives", user);
	else if (is_listed(group, user))
		doctor_report(doctor, VERDICT_WARNING, "group",
			      "this login is older than %s's membership of " GROUP "; log in again",
			      user);
	else
		doctor_report(doctor, VERDICT_WARNING, "group",
			      "%s is not in the group " GROUP "; run `usermod -aG " GROUP
			      " %s`, and log in again",
			      user, user);
}

static void check_limits(struct doctor *doctor)
{
	struct rlimit limit;

	if (geteuid() == 0 || (getrlimit(RLIMIT_RTPRIO, &limit) == 0 && limit.rlim_max > 0))
		doctor_report(doctor, VERDICT_OK, "limits", "programs may use real-time priority");
	else
		doctor_report(doctor, VERDICT_WARNING, "limits",
			      "this user's programs cannot use real-time priority; put `@" GROUP
			      " - rtprio 79` and `@" GROUP " - memlock unlimited` in "
			      "/etc/security/limits.d/linmot.conf, and log in again");
}

void doctor_check_host(struct doctor *doctor)
{
	struct utsname kernel = {};

	uname(&kernel);
	check_module(doctor, kernel.release);
	check_preemption(doctor, kernel.version);
	check_group(doctor);
	check_limits(doctor);
}

void doctor_check_device(struct doctor *doctor, const char *drive)
{
	char node[PATH_MAX], link[PATH_MAX];

	snprintf(node, sizeof(node), "/dev/linmot-%s", drive);
	snprintf(link, sizeof(link), "/dev/linmot/%s", drive);
	/* The kernel does not have the drive, and the drive's step says why. */
	if (access(node, F_OK) != 0)
		return;
	if (access(link, F_OK) != 0)
		doctor_report(doctor, VERDICT_WARNING, "udev",
			      "%s is missing; install 60-linmot.rules, and run "
			      "`udevadm trigger --subsystem-match=linmot`",
			      link);
	if (access(node, R_OK | W_OK) == 0)
		doctor_report(doctor, VERDICT_OK, "device", "%s can be opened", node);
	else
		doctor_report(doctor, VERDICT_PROBLEM, "device",
			      "this user cannot open %s; join the group that `ls -l %s` shows, "
			      "which udev's rule makes " GROUP,
			      node, node);
}
