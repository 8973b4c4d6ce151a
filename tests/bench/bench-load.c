// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: bench-load cpu | memory | flood IFACE
 *
 * Keeps the machine busy, at an ordinary priority, until it is killed.
 */
#include <arpa/inet.h>
#include <err.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

#define MEMORY_SIZE (32 << 20)

static void load_cpu(void)
{
	for (volatile uint64_t count = 0;; count++)
		continue;
}

/* Page faults, zeroing and unmapping. */
static void load_memory(void)
{
	for (;;) {
		void *memory = mmap(NULL, MEMORY_SIZE, PROT_READ | PROT_WRITE,
				    MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

		if (memory == MAP_FAILED)
			err(1, "mmap");
		memset(memory, 1, MEMORY_SIZE);
		munmap(memory, MEMORY_SIZE);
	}
}

static void load_network(const char *interface)
{
	/* Broadcasts of the EtherType for local experiments. */
	static const uint8_t frame[ETH_FRAME_LEN] = { 255, 255, 255,	     255, 255,
						      255, 2,	[12] = 0x88, 0xb5 };
	const struct sockaddr_ll address = {
		.sll_family = AF_PACKET,
		.sll_ifindex = (int)if_nametoindex(interface),
	};
	int fd = socket(AF_PACKET, SOCK_RAW, 0);

	if (fd < 0 || !address.sll_ifindex || bind(fd, (const void *)&address, sizeof(address)))
		err(1, "%s", interface);
	while (send(fd, frame, sizeof(frame), 0) >= 0)
		continue;
	err(1, "%s", interface);
}

int main(int argc, char **argv)
{
	if (argc == 2 && !strcmp(argv[1], "cpu"))
		load_cpu();
	if (argc == 2 && !strcmp(argv[1], "memory"))
		load_memory();
	if (argc == 3 && !strcmp(argv[1], "flood"))
		load_network(argv[2]);
	errx(2, "usage: bench-load cpu | memory | flood IFACE");
}
