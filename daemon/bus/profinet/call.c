// SPDX-License-Identifier: GPL-2.0-or-later
/* RPC requests, and the wait for their responses. */
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "base/failure.h"
#include "bus/profinet/address.h"
#include "bus/profinet/net.h"
#include "bus/profinet/texts.h"

#define CALL_TRIES	5
#define CALL_TIMEOUT_US US_PER_S

struct pn_call {
	LIST_ENTRY(pn_call) entry;
	uint32_t ip;
	struct pn_rpc request;
	bool answered;
	struct pn_rpc response;
	struct pn_writer *blocks;
	struct condition end;
};

/* A device may answer from any port. */
void pn_call_received(struct bus *bus, const struct sockaddr_in *from, const struct pn_rpc *rpc)
{
	struct pn_net *net = bus->state;
	struct pn_call *call;

	if (rpc->type != PN_RPC_RESPONSE && rpc->type != PN_RPC_FAULT && rpc->type != PN_RPC_REJECT)
		return;
	LIST_FOREACH(call, &net->calls, entry) {
		if (call->answered || call->ip != ntohl(from->sin_addr.s_addr) ||
		    call->request.sequence != rpc->sequence ||
		    memcmp(call->request.activity, rpc->activity, PN_UUID_SIZE) != 0)
			continue;
		call->answered = true;
		call->response = *rpc;
		call->blocks->size = 0;
		pn_put_bytes(call->blocks, rpc->blocks.at, rpc->blocks.left);
		condition_signal(&call->end);
	}
}

static struct pn_rpc new_request(struct pn_caller *caller, enum pn_rpc_operation operation,
				 const struct pn_writer *blocks)
{
	struct pn_rpc request = {
		.type = PN_RPC_REQUEST,
		.little = true,
		.sequence = caller->sequence++,
		.operation = operation,
		.room = PN_RPC_BLOCKS_MAX,
		.blocks = pn_reader_of(blocks),
	};

	memcpy(request.object, caller->object, PN_UUID_SIZE);
	memcpy(request.interface, pn_rpc_device_interface, PN_UUID_SIZE);
	memcpy(request.activity, caller->activity, PN_UUID_SIZE);
	return request;
}

static int send_request(const struct pn_caller *caller, const struct pn_rpc *request)
{
	const struct sockaddr_in to = { .sin_family = AF_INET,
					.sin_port = htons(PN_RPC_PORT),
					.sin_addr.s_addr = htonl(caller->ip) };

	return pn_net_send_rpc(caller->bus, &to, request);
}

static int check_response(const struct pn_rpc *response)
{
	if (response->type != PN_RPC_RESPONSE)
		return fail(-EREMOTEIO,
			    "the device rejects the call with the RPC status %08" PRIX32
			    "h; check that the GSDML file is its own",
			    response->status);
	if (response->fragment)
		return fail(-EMSGSIZE, "the device answers in fragments, which is not supported");
	return response->status ? pn_fail_status(response->status) : 0;
}

int pn_call(struct pn_caller *caller, enum pn_rpc_operation operation, struct pn_writer *blocks)
{
	struct pn_net *net = caller->bus->state;
	struct pn_call call = { .ip = caller->ip, .blocks = blocks };
	int ret = task_check();

	/* The caller may belong to the next session by now. */
	if (ret < 0)
		return ret;
	call.request = new_request(caller, operation, blocks);
	LIST_INSERT_HEAD(&net->calls, &call, entry);
	ret = -ETIMEDOUT;
	for (unsigned int i = 0; i < CALL_TRIES && ret == -ETIMEDOUT && !call.answered; i++) {
		ret = send_request(caller, &call.request);
		ret = ret ?: task_wait(&call.end, task_now_us() + CALL_TIMEOUT_US);
	}
	LIST_REMOVE(&call, entry);
	if (call.answered)
		return task_check() ?: check_response(&call.response);
	if (ret != -ETIMEDOUT)
		return ret;
	return fail(
		ret,
		"%s does not answer on UDP; let the firewall pass port %d, and check that no other device has that address",
		pn_ip_text(call.ip).text, PN_RPC_PORT);
}

void pn_call_and_forget(struct pn_caller *caller, enum pn_rpc_operation operation,
			const struct pn_writer *blocks)
{
	struct pn_rpc request = new_request(caller, operation, blocks);
	struct failure saved = *failure_current();

	send_request(caller, &request);
	*failure_current() = saved;
}
