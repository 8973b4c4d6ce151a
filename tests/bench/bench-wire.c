// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Usage: bench-wire IFACE CYCLE_NS CYCLES [OPTION...]
 *
 * Watches a bus from the drives' end, by the kernel's time stamps, and prints KEY=VALUE lines:
 * cycles, missed (cycles whose first frame never came), and p50_ns, p999_ns and max_ns of the
 * interval error. A cycle starts with POWERLINK's SoC.
 *
 *   --filter EXPRESSION  a cycle starts with a frame that this pcap filter takes
 *   --histogram FILE     of the interval errors
 *   --nodes N            also incomplete: cycles that lack the SoA or one of N PRes, or in which a
 *                        PReq went out before the last was answered; and busy_ns, SoC to SoA
 *   --echo IN:OUT        also echoes and wrong_echoes: whether node 1's PReq has at payload offset
 *                        OUT the 4 bytes that its last PRes had at IN, each time they changed
 *   --wakes FILE         also wake_p50_ns and so on: from each cycle's last PRes to the next of the
 *                        times that bench-loop has left in FILE
 *   --wake-histogram FILE
 */
#include <err.h>
#include <getopt.h>
#include <inttypes.h>
#include <pcap/pcap.h>
#include <poll.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

#define NS_PER_S    1000000000LL
#define SILENCE_MS  10000
#define BUFFER_SIZE (16 << 20)

/* While a capture is being set up, it loses frames and stamps them late. */
#define SETTLE_NS 20000000

#define MESSAGE	    14
#define DESTINATION 15
#define SOURCE	    16
#define PAYLOAD	    24
#define SNAP_LENGTH (PAYLOAD + 64)

enum message {
	SOC = 1,
	PREQ = 3,
	PRES = 4,
	SOA = 5
};

struct samples {
	int64_t *ns;
	size_t count;
};

static struct {
	int64_t cycle_ns;
	size_t wanted;
	const char *filter;
	const char *histogram;
	const char *wakes;
	const char *wake_histogram;
	unsigned long nodes;
	bool echo;
	unsigned long echo_in, echo_out;
} options;

static struct {
	int64_t start_ns;
	unsigned long preqs, answers;
	bool closed, crowded;
} cycle;

static int64_t begin_ns;
static struct samples errors, busy, last_pres;
static uint64_t missed, incomplete, echoes, wrong_echoes;

static void samples_init(struct samples *samples)
{
	samples->ns = calloc(options.wanted + 1, sizeof(*samples->ns));
	if (!samples->ns)
		err(1, "calloc");
}

static void samples_add(struct samples *samples, int64_t ns)
{
	if (samples->count <= options.wanted)
		samples->ns[samples->count++] = ns;
}

static int compare(const void *a, const void *b)
{
	return (*(const int64_t *)a > *(const int64_t *)b) -
	       (*(const int64_t *)a < *(const int64_t *)b);
}

static void samples_report(struct samples *samples, const char *prefix, const char *histogram)
{
	size_t count = samples->count;
	FILE *file;

	if (!count)
		errx(1, "nothing was seen for %sp50_ns", prefix);
	qsort(samples->ns, count, sizeof(*samples->ns), compare);
	printf("%sp50_ns=%" PRId64 "\n", prefix, samples->ns[(count - 1) / 2]);
	printf("%sp999_ns=%" PRId64 "\n", prefix, samples->ns[(count * 999 + 999) / 1000 - 1]);
	printf("%smax_ns=%" PRId64 "\n", prefix, samples->ns[count - 1]);

	if (!histogram)
		return;
	file = fopen(histogram, "we");
	if (!file)
		err(1, "%s", histogram);
	for (size_t i = 1, first = 0; i <= count; i++) {
		if (i < count && samples->ns[i] == samples->ns[first])
			continue;
		fprintf(file, "%" PRId64 " %zu\n", samples->ns[first], i - first);
		first = i;
	}
	if (fclose(file))
		err(1, "%s", histogram);
}

static void start_cycle(int64_t now_ns)
{
	if (cycle.start_ns) {
		int64_t interval_ns = now_ns - cycle.start_ns;
		int64_t periods = (interval_ns + options.cycle_ns / 2) / options.cycle_ns ?: 1;

		/* A missed cycle counts in full, so that it cannot hide from the worst case. */
		samples_add(&errors, llabs(interval_ns - options.cycle_ns));
		missed += periods - 1;
		incomplete += !cycle.closed || cycle.crowded || cycle.answers != options.nodes;
	}
	memset(&cycle, 0, sizeof(cycle));
	cycle.start_ns = now_ns;
}

static void check_echo(const uint8_t *frame)
{
	static uint32_t input;
	static bool seen, changed;
	uint32_t value;

	if (frame[MESSAGE] == PRES && frame[SOURCE] == 1) {
		memcpy(&value, frame + PAYLOAD + options.echo_in, sizeof(value));
		changed = seen && value != input;
		input = value;
		seen = true;
	} else if (frame[MESSAGE] == PREQ && frame[DESTINATION] == 1 && changed) {
		memcpy(&value, frame + PAYLOAD + options.echo_out, sizeof(value));
		echoes++;
		wrong_echoes += value != input;
	}
}

static void take(u_char *unused, const struct pcap_pkthdr *header, const u_char *bytes)
{
	int64_t now_ns = header->ts.tv_sec * NS_PER_S + header->ts.tv_usec;
	uint8_t frame[SNAP_LENGTH] = {};

	if (now_ns < begin_ns || errors.count == options.wanted)
		return;
	memcpy(frame, bytes, header->caplen < sizeof(frame) ? header->caplen : sizeof(frame));
	if (options.filter || frame[MESSAGE] == SOC) {
		start_cycle(now_ns);
		return;
	}
	if (!cycle.start_ns)
		return;

	if (frame[MESSAGE] == PREQ) {
		cycle.crowded |= cycle.preqs++ != cycle.answers;
	} else if (frame[MESSAGE] == PRES && ++cycle.answers == options.nodes) {
		samples_add(&last_pres, now_ns);
	} else if (frame[MESSAGE] == SOA && !cycle.closed) {
		cycle.closed = true;
		cycle.crowded |= cycle.preqs != cycle.answers;
		samples_add(&busy, now_ns - cycle.start_ns);
	}
	if (options.echo)
		check_echo(frame);
}

static void report_wakes(void)
{
	FILE *file = fopen(options.wakes, "re");
	struct samples delays = {};
	int64_t wake_ns = 0;

	if (!file)
		err(1, "%s", options.wakes);
	samples_init(&delays);
	for (size_t i = 0; i < last_pres.count; i++) {
		while (wake_ns < last_pres.ns[i]) {
			if (fread(&wake_ns, sizeof(wake_ns), 1, file) != 1)
				errx(1, "the program stopped before the capture did");
		}
		samples_add(&delays, wake_ns - last_pres.ns[i]);
	}
	fclose(file);
	samples_report(&delays, "wake_", options.wake_histogram);
	free(delays.ns);
}

static pcap_t *open_capture(const char *interface)
{
	const char *filter = options.nodes ? "ether proto 0x88ab" :
					     "ether proto 0x88ab and ether[14] = 1";
	char problem[PCAP_ERRBUF_SIZE];
	pcap_t *capture = pcap_create(interface, problem);
	struct bpf_program program;
	const int on = 1;

	if (!capture)
		errx(1, "%s", problem);
	if (pcap_set_snaplen(capture, SNAP_LENGTH) || pcap_set_timeout(capture, 200) ||
	    pcap_set_buffer_size(capture, BUFFER_SIZE) || pcap_set_promisc(capture, 1) ||
	    pcap_set_tstamp_precision(capture, PCAP_TSTAMP_PRECISION_NANO) ||
	    pcap_activate(capture) < 0 || pcap_setnonblock(capture, 1, problem) ||
	    pcap_compile(capture, &program, options.filter ?: filter, 1, PCAP_NETMASK_UNKNOWN) ||
	    pcap_setfilter(capture, &program))
		errx(1, "%s: %s", interface, pcap_geterr(capture));
	pcap_freecode(&program);

	/* Frames are then stamped when the driver hands them over, not when a softirq gets to them. */
	if (setsockopt(pcap_fileno(capture), SOL_SOCKET, SO_TIMESTAMPNS, &on, sizeof(on)))
		err(1, "SO_TIMESTAMPNS");
	return capture;
}

static void watch(const char *interface)
{
	pcap_t *capture = open_capture(interface);
	struct pollfd readable = { pcap_get_selectable_fd(capture), POLLIN };
	struct pcap_stat statistics;
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	begin_ns = now.tv_sec * NS_PER_S + now.tv_nsec + SETTLE_NS;
	while (errors.count < options.wanted) {
		if (poll(&readable, 1, SILENCE_MS) != 1)
			errx(1, "%s fell silent after %zu cycles", interface, errors.count);
		if (pcap_dispatch(capture, -1, take, NULL) < 0)
			errx(1, "%s: %s", interface, pcap_geterr(capture));
	}
	if (pcap_stats(capture, &statistics) || statistics.ps_drop)
		errx(1, "the capture lost frames");
	pcap_close(capture);
}

static void parse(int argc, char **argv)
{
	static const struct option known[] = {
		{ "filter", required_argument, NULL, 'f' },
		{ "histogram", required_argument, NULL, 'h' },
		{ "nodes", required_argument, NULL, 'n' },
		{ "echo", required_argument, NULL, 'e' },
		{ "wakes", required_argument, NULL, 'w' },
		{ "wake-histogram", required_argument, NULL, 'W' },
		{},
	};
	char *rest;

	for (int option; (option = getopt_long(argc, argv, "", known, NULL)) != -1;) {
		switch (option) {
		case 'f':
			options.filter = optarg;
			break;
		case 'h':
			options.histogram = optarg;
			break;
		case 'n':
			options.nodes = strtoul(optarg, NULL, 0);
			break;
		case 'e':
			options.echo = true;
			options.echo_in = strtoul(optarg, &rest, 0);
			options.echo_out = strtoul(rest + !!*rest, NULL, 0);
			break;
		case 'w':
			options.wakes = optarg;
			break;
		case 'W':
			options.wake_histogram = optarg;
			break;
		default:
			exit(2);
		}
	}
	if (argc == optind + 3) {
		options.cycle_ns = strtoll(argv[optind + 1], NULL, 0);
		options.wanted = strtoul(argv[optind + 2], NULL, 0);
	}
	if (options.cycle_ns <= 0 || !options.wanted || options.echo_in > 60 ||
	    options.echo_out > 60)
		errx(2, "usage: bench-wire IFACE CYCLE_NS CYCLES [OPTION...]");
}

int main(int argc, char **argv)
{
	parse(argc, argv);
	samples_init(&errors);
	samples_init(&busy);
	samples_init(&last_pres);
	watch(argv[optind]);

	printf("cycles=%zu\nmissed=%" PRIu64 "\n", errors.count, missed);
	samples_report(&errors, "", options.histogram);
	if (options.nodes) {
		printf("incomplete=%" PRIu64 "\n", incomplete);
		samples_report(&busy, "busy_", NULL);
	}
	if (options.echo)
		printf("echoes=%" PRIu64 "\nwrong_echoes=%" PRIu64 "\n", echoes, wrong_echoes);
	if (options.wakes)
		report_wakes();
	return 0;
}
