// SPDX-License-Identifier: GPL-2.0-or-later
/* A bus's network interface: what its driver delays, and its addresses. */
#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <linux/ethtool.h>
#include <linux/sockios.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "linmotctl/doctor/doctor.h"

/* False if the driver lacks the setting. */
static bool ask_driver(const char *interface, void *command)
{
	int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	struct ifreq request = { .ifr_data = command };
	bool answered;

	if (fd < 0)
		return false;
	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", interface);
	answered = ioctl(fd, SIOCETHTOOL, &request) == 0;
	close(fd);
	return answered;
}

/* Intel's drivers give their adaptive modes as 1 to 3 us, so only 0 means at once. */
static void check_coalescing(struct doctor *doctor, const char *interface)
{
	struct ethtool_coalesce settings = { .cmd = ETHTOOL_GCOALESCE };

	if (!ask_driver(interface, &settings))
		return;
	if (settings.rx_coalesce_usecs || settings.use_adaptive_rx_coalesce)
		doctor_report(
			doctor, VERDICT_WARNING, "coalescing",
			"%s holds back its receive interrupts; run `ethtool -C %s %srx-usecs 0`",
			interface, interface,
			settings.use_adaptive_rx_coalesce ? "adaptive-rx off " : "");
	else
		doctor_report(doctor, VERDICT_OK, "coalescing", "off");
}

static void check_energy_saving(struct doctor *doctor, const char *interface)
{
	struct ethtool_eee settings = { .cmd = ETHTOOL_GEEE };

	if (ask_driver(interface, &settings) && settings.eee_active)
		doctor_report(
			doctor, VERDICT_WARNING, "eee",
			"the link of %s sleeps between frames; run `ethtool --set-eee %s eee off`",
			interface, interface);
}

/* The kernel gives every interface a link-local IPv6 address, to which nothing is routed. */
static bool format_address(const struct sockaddr *address, char text[INET6_ADDRSTRLEN])
{
	const struct sockaddr_in6 *ipv6 = (const void *)address;
	const struct sockaddr_in *ipv4 = (const void *)address;

	if (address && address->sa_family == AF_INET)
		return inet_ntop(AF_INET, &ipv4->sin_addr, text, INET6_ADDRSTRLEN);
	if (address && address->sa_family == AF_INET6 && !IN6_IS_ADDR_LINKLOCAL(&ipv6->sin6_addr))
		return inet_ntop(AF_INET6, &ipv6->sin6_addr, text, INET6_ADDRSTRLEN);
	return false;
}

static void check_addresses(struct doctor *doctor, const char *interface)
{
	char text[INET6_ADDRSTRLEN];
	struct ifaddrs *all, *each;

	if (getifaddrs(&all) < 0)
		return;
	for (each = all; each; each = each->ifa_next)
		if (strcmp(each->ifa_name, interface) == 0 && format_address(each->ifa_addr, text))
			break;
	if (each)
		doctor_report(doctor, VERDICT_WARNING, "addresses",
			      "%s has the address %s, but POWERLINK drops all that the host sends "
			      "there; run `ip address flush dev %s`, and keep the network manager "
			      "off it",
			      interface, text, interface);
	else
		doctor_report(doctor, VERDICT_OK, "addresses", "%s has none", interface);
	freeifaddrs(all);
}

void doctor_check_interface(struct doctor *doctor, const struct doctor_bus *bus)
{
	/* The bus's own problem says so. */
	if (!if_nametoindex(bus->interface))
		return;
	check_coalescing(doctor, bus->interface);
	check_energy_saving(doctor, bus->interface);
	doctor_check_can(doctor, bus->interface);
	if (strcmp(bus->protocol, "powerlink") == 0)
		check_addresses(doctor, bus->interface);
}
