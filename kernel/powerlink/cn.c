// SPDX-License-Identifier: GPL-2.0
/* One controlled node, from the search to Operational, and what shows that it is lost. */
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "powerlink/mn.h"

/* How often a node is asked while it is awaited, when it waits, and when it runs. */
#define ASK_AGAIN_NS	(5 * NSEC_PER_MSEC)
#define CHECK_IDLE_NS	(100 * NSEC_PER_MSEC)
#define CHECK_POLLED_NS (500 * NSEC_PER_MSEC)

/* A node that gets no PReq is lost when both are exceeded. */
#define SILENCE_NS	 (500 * NSEC_PER_MSEC)
#define SILENCE_REQUESTS 5

/* NMT commands have no reply, so one that shows no effect is sent again. */
#define COMMAND_AGAIN_NS (200 * NSEC_PER_MSEC)
#define ACTIVATIONS_MAX	 3

/* A node may still answer as before while its reset is on the way. */
#define RESET_PAUSE_NS (10 * NSEC_PER_MSEC)
#define TWIN_PAUSE_NS  NSEC_PER_SEC

/* Real nodes take seconds to become ready. Each step also needs a few slots for every node. */
#define STEP_NS	   (15 * NSEC_PER_SEC)
#define STEP_SLOTS 16

/* The standard's weight of an error; a good cycle takes off 1. */
#define LOSS_WEIGHT 8

static const struct {
	const char *waits_for;
	enum epl_nmt_command command;
} steps[] = {
	[LINMOT_EPL_SEARCH] = { "an IdentResponse" },
	[LINMOT_EPL_GREET] = { "error signalling to start" },
	[LINMOT_EPL_FOUND] = { "" },
	[LINMOT_EPL_ACTIVATE] = { "its return from NMTResetConfiguration",
				  EPL_NMT_RESET_CONFIGURATION },
	[LINMOT_EPL_GREET_AGAIN] = { "error signalling to start again" },
	[LINMOT_EPL_AWAIT_CYCLE] = { "the NMT state PreOperational2" },
	[LINMOT_EPL_ENABLE] = { "the NMT state ReadyToOperate", EPL_NMT_ENABLE_READY_TO_OPERATE },
	[LINMOT_EPL_START] = { "the NMT state Operational", EPL_NMT_START_NODE },
	[LINMOT_EPL_RUN] = { "" },
};

static void enter(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn, enum linmot_epl_step step)
{
	mn->polled -= linmot_epl_cn_polled(cn);
	cn->step = step;
	mn->polled += linmot_epl_cn_polled(cn);

	cn->step_ns = mn->now_ns;
	cn->ask_ns = mn->now_ns;
	cn->command = steps[step].command;
	cn->commands_sent = 0;
	if (step == LINMOT_EPL_GREET || step == LINMOT_EPL_GREET_AGAIN) {
		cn->flags = EPL_FLAG_ER;
		cn->new_error = false;
	}
	linmot_drive_set_step(cn->drive, steps[step].waits_for);
}

static void lose(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn, enum linmot_loss loss,
		 u32 detail)
{
	linmot_drive_lost(cn->drive, loss, detail);
}

void linmot_epl_cn_search(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn)
{
	if (mn->awaited == cn)
		mn->awaited = NULL;
	cn->sdo = (struct linmot_epl_sdo){};
	cn->requests = 0;
	cn->flags = 0;
	cn->new_error = false;
	cn->owes_pres = false;
	cn->loss_count = 0;
	enter(mn, cn, LINMOT_EPL_SEARCH);
}

void linmot_epl_cn_reset(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn, enum linmot_loss loss)
{
	linmot_epl_cn_search(mn, cn);
	/* It may still hear us, and must not stay Operational. */
	cn->command = EPL_NMT_RESET_NODE;

	if (loss == LINMOT_LOSS_STOP_IGNORED) {
		cn->quiet_ns = mn->now_ns + 2 * (u64)cn->supervision_us * NSEC_PER_USEC;
		linmot_drive_set_step(cn->drive, "its own supervision to trip");
	} else if (loss == LINMOT_LOSS_DUPLICATE) {
		linmot_drive_set_step(cn->drive, "its node ID to be unique");
	}
}

void linmot_epl_cn_start(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn, u16 output_size,
			 u32 supervision_us)
{
	cn->output_size = output_size;
	cn->supervision_us = supervision_us;
	enter(mn, cn, LINMOT_EPL_ACTIVATE);
}

/* In these steps the node is in no state to hold a connection. */
static bool serves_mailbox(const struct linmot_epl_cn *cn)
{
	return cn->step == LINMOT_EPL_FOUND || cn->step >= LINMOT_EPL_AWAIT_CYCLE;
}

static void check_time(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn)
{
	u64 step_ns = STEP_NS + (u64)STEP_SLOTS * mn->count * mn->config.cycle_ns;

	/* While it restarts, a node is silent by right. */
	if (cn->step != LINMOT_EPL_ACTIVATE && cn->unanswered > SILENCE_REQUESTS &&
	    mn->now_ns >= cn->heard_ns + SILENCE_NS) {
		lose(mn, cn, LINMOT_LOSS_SILENT, 0);
	} else if (cn->step != LINMOT_EPL_FOUND && mn->now_ns >= cn->step_ns + step_ns) {
		lose(mn, cn, LINMOT_LOSS_REFUSED, cn->state);
	} else if (linmot_epl_cn_polled(cn) && cn->commands_sent &&
		   mn->now_ns >= cn->command_ns + COMMAND_AGAIN_NS + 4ULL * mn->config.cycle_ns) {
		cn->command = steps[cn->step].command;
	}
}

static enum linmot_epl_action plan_mailbox(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn)
{
	struct linmot_epl_sdo *sdo = &cn->sdo;

	if (!sdo->transfer && serves_mailbox(cn)) {
		struct linmot_transfer *transfer = linmot_transfer_next(cn->drive);

		if (transfer)
			linmot_epl_sdo_begin(sdo, transfer);
	}
	if (sdo->due)
		return LINMOT_EPL_SEND_SDO;
	if (cn->requests & EPL_RS_MASK)
		return LINMOT_EPL_INVITE;
	if (sdo->state == LINMOT_EPL_SDO_CLOSED)
		return LINMOT_EPL_NOTHING;

	/* With no PRes to show that the reply is ready, trying costs a slot less than asking. */
	if (linmot_epl_sdo_waits(sdo) && cn->step < LINMOT_EPL_ENABLE &&
	    mn->now_ns >= cn->invite_ns)
		return LINMOT_EPL_INVITE;
	if (linmot_epl_sdo_tick(sdo, mn->now_ns, mn->config.cycle_ns))
		linmot_drive_count(cn->drive, LINMOT_EPL_SDO_RETRIES);
	return sdo->due ? LINMOT_EPL_SEND_SDO : LINMOT_EPL_NOTHING;
}

static enum linmot_epl_action plan_question(const struct linmot_epl_mn *mn,
					    const struct linmot_epl_cn *cn)
{
	if (mn->now_ns < cn->ask_ns)
		return LINMOT_EPL_NOTHING;

	switch (cn->step) {
	case LINMOT_EPL_SEARCH:
		return LINMOT_EPL_SEARCH_IDENT;
	case LINMOT_EPL_ACTIVATE:
		return LINMOT_EPL_ASK_IDENT;
	case LINMOT_EPL_GREET:
	case LINMOT_EPL_GREET_AGAIN:
		return LINMOT_EPL_ASK_STATUS;
	case LINMOT_EPL_AWAIT_CYCLE:
		if (mn->mode == LINMOT_EPL_ISOCHRONOUS)
			return cn->owes_pres ? LINMOT_EPL_ASK_STATUS : LINMOT_EPL_NOTHING;
		return mn->now_ns >= cn->heard_ns + CHECK_IDLE_NS ? LINMOT_EPL_CHECK_STATUS :
								    LINMOT_EPL_NOTHING;
	default:
		/* Before ReadyToOperate a node need not answer a PReq. */
		if (cn->new_error || (cn->step == LINMOT_EPL_ENABLE && cn->owes_pres))
			return LINMOT_EPL_ASK_STATUS;
		/* A PReq goes to one MAC address, so only this reveals a twin. */
		if (mn->now_ns >=
		    cn->heard_ns + (linmot_epl_cn_polled(cn) ? CHECK_POLLED_NS : CHECK_IDLE_NS))
			return LINMOT_EPL_CHECK_STATUS;
		return LINMOT_EPL_NOTHING;
	}
}

enum linmot_epl_action linmot_epl_cn_plan(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn)
{
	enum linmot_epl_action question, mailbox;

	if (cn->step != LINMOT_EPL_RUN) {
		if (cn->step != LINMOT_EPL_SEARCH)
			check_time(mn, cn);
		if (mn->now_ns < cn->quiet_ns)
			return LINMOT_EPL_NOTHING;
	}

	/* The connection is closed before the reset, or the node would repeat its last reply. */
	if (cn->command == EPL_NMT_RESET_CONFIGURATION) {
		if (cn->sdo.transfer)
			return plan_mailbox(mn, cn);
		linmot_epl_sdo_close(&cn->sdo);
		if (cn->sdo.due)
			return LINMOT_EPL_SEND_SDO;
	}
	if (cn->command)
		return LINMOT_EPL_SEND_NMT;

	question = plan_question(mn, cn);
	if (!serves_mailbox(cn) || question == LINMOT_EPL_ASK_STATUS)
		return question;
	mailbox = plan_mailbox(mn, cn);
	return mailbox == LINMOT_EPL_NOTHING ? question : mailbox;
}

void linmot_epl_cn_served(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
			  enum linmot_epl_action action)
{
	switch (action) {
	case LINMOT_EPL_NOTHING:
		break;
	case LINMOT_EPL_SEND_NMT:
		cn->command_ns = mn->now_ns;
		if (cn->command == EPL_NMT_RESET_NODE)
			cn->ask_ns = mn->now_ns + (cn->has_twin ? TWIN_PAUSE_NS : RESET_PAUSE_NS);
		else if (cn->commands_sent < U8_MAX)
			cn->commands_sent++;
		cn->command = EPL_NMT_NO_COMMAND;
		break;
	case LINMOT_EPL_SEND_SDO:
		cn->invite_ns = mn->now_ns;
		break;
	case LINMOT_EPL_INVITE:
		/* The longer a reply has taken, the less often it is tried for. */
		cn->invite_ns = mn->now_ns +
				min_t(u64, (mn->now_ns - cn->sdo.active_ns) / 2, ASK_AGAIN_NS);
		cn->requests = 0;
		break;
	case LINMOT_EPL_ASK_IDENT:
	case LINMOT_EPL_SEARCH_IDENT:
	case LINMOT_EPL_ASK_STATUS:
	case LINMOT_EPL_CHECK_STATUS:
		cn->ask_ns = mn->now_ns + ASK_AGAIN_NS;
		if (cn->unanswered < U8_MAX)
			cn->unanswered++;
		break;
	}
}

bool linmot_epl_cn_sent(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
			const struct epl_header *header)
{
	bool known = cn->has_twin;

	if (cn->step == LINMOT_EPL_SEARCH || !memcmp(header->source_mac, cn->mac, ETH_ALEN))
		return true;

	cn->has_twin = true;
	if (known && cn->step == LINMOT_EPL_GREET)
		linmot_epl_cn_reset(mn, cn, LINMOT_LOSS_DUPLICATE);
	else
		lose(mn, cn, LINMOT_LOSS_DUPLICATE, linmot_epl_mac_low(header));
	return false;
}

static bool is_pre_operational(u8 state)
{
	return state == EPL_NMT_PRE_OPERATIONAL_1 || state == EPL_NMT_PRE_OPERATIONAL_2;
}

/* Takes what every frame of a node reports, once it has been greeted. False if that loses it. */
static bool take_report(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn, u8 state, u8 flags,
			u8 requests)
{
	cn->state = state;
	cn->requests = requests;
	cn->new_error = !(flags & EPL_FLAG_EN) != !(cn->flags & EPL_FLAG_EA);

	switch (cn->step) {
	case LINMOT_EPL_AWAIT_CYCLE:
		if (state == EPL_NMT_PRE_OPERATIONAL_2)
			enter(mn, cn, LINMOT_EPL_ENABLE);
		return true;
	case LINMOT_EPL_ENABLE:
		/* After a cycle error it is back in PreOperational1 until the next SoC. */
		if (state == EPL_NMT_READY_TO_OPERATE)
			enter(mn, cn, LINMOT_EPL_START);
		return true;
	case LINMOT_EPL_START:
		if (state == EPL_NMT_READY_TO_OPERATE)
			return true;
		if (state != EPL_NMT_OPERATIONAL)
			break;
		enter(mn, cn, LINMOT_EPL_RUN);
		linmot_drive_running(cn->drive);
		return true;
	case LINMOT_EPL_RUN:
		if (state != EPL_NMT_OPERATIONAL)
			break;
		return true;
	default:
		return true;
	}
	lose(mn, cn, LINMOT_LOSS_LEFT_STATE, state);
	return false;
}

void linmot_epl_cn_missed(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn)
{
	cn->owes_pres = true;
	if (cn->step < LINMOT_EPL_START)
		return;
	linmot_drive_count(cn->drive, LINMOT_EPL_PRES_TIMEOUTS);
	cn->loss_count += LOSS_WEIGHT;
	if (cn->loss_count >= LOSS_WEIGHT * mn->config.loss_cycles - 1)
		lose(mn, cn, LINMOT_LOSS_SILENT, 0);
}

void linmot_epl_cn_pres(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
			const struct epl_poll *pres, bool late)
{
	u16 size = le16_to_cpu(pres->size);

	/* A late PRes is more often the host's fault than the node's, and shows that it lives. */
	if (late)
		linmot_drive_count(cn->drive, LINMOT_EPL_PRES_LATE);
	cn->loss_count -= min_t(u32, cn->loss_count, late ? LOSS_WEIGHT : 1);
	cn->owes_pres = false;

	if (!take_report(mn, cn, pres->state, pres->flags, pres->requests) ||
	    cn->step != LINMOT_EPL_RUN)
		return;

	if (!(pres->flags & EPL_FLAG_RD))
		linmot_drive_count(cn->drive, LINMOT_EPL_PRES_NOT_READY);
	else if (pres->pdo_version & EPL_PDO_MAIN_VERSION_MASK ||
		 linmot_drive_input(cn->drive, 0, (const u8 *)(pres + 1), size))
		lose(mn, cn, LINMOT_LOSS_WRONG_SIZE, pres->pdo_version << 16 | size);
	else
		linmot_drive_fresh(cn->drive);
}

static void hear(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn)
{
	cn->heard_ns = mn->now_ns;
	cn->unanswered = 0;
}

static void take_first_ident(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
			     const struct epl_response *response,
			     const struct linmot_identity *identity)
{
	/* Another managing node, or an earlier life of ours, has left it running. */
	if (!is_pre_operational(response->state)) {
		if (mn->now_ns >= cn->command_ns + COMMAND_AGAIN_NS)
			cn->command = EPL_NMT_RESET_NODE;
		return;
	}
	memcpy(cn->mac, response->asnd.header.source_mac, ETH_ALEN);
	cn->identity = *identity;
	enter(mn, cn, LINMOT_EPL_GREET);
}

void linmot_epl_cn_ident(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
			 const struct epl_ident *ident, const struct linmot_identity *identity)
{
	const struct epl_response *response = &ident->response;
	bool restarted;

	/* An answer from before the command that is waiting says nothing of its effect. */
	if (cn->command || (cn->step != LINMOT_EPL_SEARCH && cn->step != LINMOT_EPL_ACTIVATE))
		return;
	/* A node that does not set EC after a reset is at least silent for a while. */
	restarted = response->flags & EPL_FLAG_EC || cn->unanswered > SILENCE_REQUESTS;
	hear(mn, cn);
	cn->state = response->state;

	if (cn->step == LINMOT_EPL_SEARCH)
		take_first_ident(mn, cn, response, identity);
	else if (restarted || cn->commands_sent >= ACTIVATIONS_MAX)
		enter(mn, cn, LINMOT_EPL_GREET_AGAIN);
	else if (mn->now_ns >= cn->command_ns + COMMAND_AGAIN_NS)
		cn->command = EPL_NMT_RESET_CONFIGURATION;
}

/* ER is sent until the node shows EC, and then taken back until the node does the same. */
static void greet(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
		  const struct epl_response *response)
{
	bool confirmed = response->flags & EPL_FLAG_EC;

	cn->state = response->state;
	if (cn->flags & EPL_FLAG_ER) {
		if (confirmed) {
			cn->flags = 0;
			cn->ask_ns = mn->now_ns;
		}
	} else if (confirmed) {
		return;
	} else if (cn->step == LINMOT_EPL_GREET) {
		cn->has_twin = false;
		enter(mn, cn, LINMOT_EPL_FOUND);
		linmot_drive_found(cn->drive, &cn->identity);
	} else {
		enter(mn, cn, LINMOT_EPL_AWAIT_CYCLE);
		take_report(mn, cn, response->state, response->flags, response->requests);
	}
}

static void report_errors(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn, const u8 *entries,
			  size_t size)
{
	struct linmot_powerlink_error entry;

	for (; size >= sizeof(entry); entries += sizeof(entry), size -= sizeof(entry)) {
		memcpy(&entry, entries, sizeof(entry));
		if (!(le16_to_cpu(entry.type) & EPL_ERROR_MODE_MASK))
			return;
		linmot_drive_count(cn->drive, LINMOT_EPL_ERROR_ENTRIES);
		linmot_drive_error(cn->drive, &entry, sizeof(entry));
	}
}

void linmot_epl_cn_status(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
			  const struct epl_status *status, size_t size)
{
	const struct epl_response *response = &status->response;

	if (cn->step == LINMOT_EPL_SEARCH || cn->step == LINMOT_EPL_ACTIVATE)
		return;
	hear(mn, cn);
	if (!serves_mailbox(cn)) {
		greet(mn, cn, response);
		return;
	}
	if (response->flags & EPL_FLAG_EC) {
		lose(mn, cn, LINMOT_LOSS_RESTARTED, response->state);
		return;
	}

	/* First, since the entries may say why it has left its state. */
	if (!(response->flags & EPL_FLAG_EN) != !(cn->flags & EPL_FLAG_EA)) {
		report_errors(mn, cn, (const u8 *)(status + 1), size - sizeof(*status));
		cn->flags ^= EPL_FLAG_EA;
	}
	take_report(mn, cn, response->state, response->flags, response->requests);
}

void linmot_epl_cn_sdo(struct linmot_epl_mn *mn, struct linmot_epl_cn *cn,
		       const struct epl_asnd *asnd, size_t size)
{
	struct linmot_epl_sdo_result result;

	if (cn->sdo.state == LINMOT_EPL_SDO_CLOSED)
		return;
	hear(mn, cn);
	/* It may have more to send, and only a PRes would say so. */
	cn->invite_ns = mn->now_ns;
	if (linmot_epl_sdo_receive(&cn->sdo, (const u8 *)asnd, size, mn->now_ns, &result))
		linmot_transfer_done(cn->drive, result.error, result.abort_code);
}
