// SPDX-License-Identifier: GPL-2.0-or-later
/* doctor: runs the checks on the host and on each bus and drive, and prints what they found. */
#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <string.h>

#include "common/escape.h"
#include "linmotctl/doctor/doctor.h"

#define FINDING_SIZE 1024

static void add_text(json_object *finding, const char *key, const char *text)
{
	char plain[FINDING_SIZE];

	if (text)
		linmot_escape_text(plain, sizeof(plain), text, strlen(text));
	json_object_object_add(finding, key, text ? json_object_new_string(plain) : NULL);
}

void doctor_report(struct doctor *doctor, enum verdict verdict, const char *check,
		   const char *format, ...)
{
	static const char *const verdicts[] = {
		[VERDICT_OK] = "ok",
		[VERDICT_WARNING] = "warning",
		[VERDICT_PROBLEM] = "problem",
	};
	json_object *finding = json_object_new_object();
	char text[FINDING_SIZE], *remedy;
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	remedy = strstr(text, "; ");
	if (remedy) {
		*remedy = '\0';
		remedy += strlen("; ");
	}
	add_text(finding, "subject", doctor->subject);
	add_text(finding, "check", check);
	add_text(finding, "verdict", verdicts[verdict]);
	add_text(finding, "finding", text);
	add_text(finding, "remedy", remedy);
	json_object_array_add(doctor->findings, finding);
	doctor->problems += verdict == VERDICT_PROBLEM;
}

char *doctor_read_line(char line[DOCTOR_LINE_SIZE], const char *format, ...)
{
	char path[PATH_MAX];
	va_list args;
	FILE *file;

	va_start(args, format);
	vsnprintf(path, sizeof(path), format, args);
	va_end(args);
	file = fopen(path, "re");
	if (!file || !fgets(line, DOCTOR_LINE_SIZE, file))
		line[0] = '\0';
	if (file)
		fclose(file);
	line[strcspn(line, "\n")] = '\0';
	return line;
}

static void check_bus(struct doctor *doctor, json_object *properties)
{
	const char *problem = json_text(properties, "Problem");
	const struct doctor_bus bus = {
		.protocol = json_text(properties, "Protocol"),
		.interface = json_text(properties, "Interface"),
		.cycle_ns = json_integer(properties, "CycleNs"),
		.thread = json_integer(properties, "ThreadPid"),
	};

	doctor->subject = json_text(properties, "Name");
	if (*problem)
		doctor_report(doctor, VERDICT_PROBLEM, "bus", "%s", problem);
	else
		doctor_report(doctor, VERDICT_OK, "bus", "%s", json_text(properties, "State"));
	doctor_check_interface(doctor, &bus);
	if (bus.thread)
		doctor_check_timing(doctor, &bus);
}

static void check_drive(struct doctor *doctor, json_object *properties)
{
	doctor->subject = json_text(properties, "Name");
	if (json_flag(properties, "Online"))
		doctor_report(doctor, VERDICT_OK, "drive", "online");
	else
		doctor_report(doctor, VERDICT_PROBLEM, "drive", "not online: %s",
			      json_text(properties, "Step"));
	doctor_check_device(doctor, doctor->subject);
}

static int check_daemon(struct doctor *doctor, struct ctl *ctl)
{
	__autojson json_object *buses = NULL, *drives = NULL;
	int ret = ctl_objects(ctl, &buses, &drives);
	json_object *each;

	if (ret == -EINTR)
		return ret;
	if (ret < 0) {
		doctor_report(doctor, VERDICT_PROBLEM, "daemon", "%s",
			      ctl->failure[0] ? ctl->failure : strerror(-ret));
		return 0;
	}
	if (json_object_array_length(drives))
		doctor_report(doctor, VERDICT_OK, "daemon", "linmotd answers");
	else
		doctor_report(doctor, VERDICT_WARNING, "daemon",
			      "no drive is configured; describe one as linmotd.conf(5) says, "
			      "then run `linmotctl reload`");
	json_for_each(each, buses)
		check_bus(doctor, each);
	json_for_each(each, drives)
		check_drive(doctor, each);
	return 0;
}

static void print_finding(json_object *finding)
{
	printf("%-8s %s: %s: %s\n", json_text(finding, "verdict"), json_text(finding, "subject"),
	       json_text(finding, "check"), json_text(finding, "finding"));
	if (json_member(finding, "remedy"))
		printf("%-8s -> %s\n", "", json_text(finding, "remedy"));
}

static int run_doctor(struct ctl *ctl, int count, char **args)
{
	__autojson json_object *findings = json_object_new_array();
	struct doctor doctor = { .findings = findings, .subject = "host" };
	int ret = ctl_need_local(ctl);
	json_object *finding;

	if (ret < 0)
		return ret;
	doctor_check_host(&doctor);
	ret = check_daemon(&doctor, ctl);
	if (ret < 0)
		return ret;
	if (ctl_wants_json(ctl))
		ctl_print(ctl, json_object_get(findings));
	else
		json_for_each(finding, findings)
			print_finding(finding);
	if (!doctor.problems)
		return 0;
	return ctl_fail(ctl, -EIO, "found %u problem%s; begin with the first", doctor.problems,
			doctor.problems == 1 ? "" : "s");
}

static const struct verb verbs[] = {
	{ "doctor", "", "say what keeps this host from running its drives well",
	  .run = run_doctor },
};

CTL_VERBS(verbs)
