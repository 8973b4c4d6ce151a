// SPDX-License-Identifier: GPL-2.0
/*
 * Each device sends on its own clock, so nothing is polled or waited for. A cycle sends every
 * device its outputs, and then publishes the inputs that have come since the last one.
 */
#include <linux/etherdevice.h>
#include <linux/netlink.h>

#include "compat.h"
#include "profinet/controller.h"

#define PN_RT_CLASS_2_FIRST 0x8000
#define PN_RT_CLASS_2_LAST  0xbbff
#define PN_RT_CLASS_1_FIRST 0xc000
#define PN_RT_CLASS_1_LAST  0xf7ff

#define PN_VLAN_TAG (6 << VLAN_PRIO_SHIFT)

#define PN_COUNTER_UNIT_NS   31250
#define PN_COUNTER_AHEAD_MAX 61440

#define PN_STATUS_PRIMARY    BIT(0)
#define PN_STATUS_VALID	     BIT(2)
#define PN_STATUS_RUN	     BIT(4)
#define PN_STATUS_NO_PROBLEM BIT(5)
#define PN_STATUS_IN_USE     (PN_STATUS_PRIMARY | PN_STATUS_RUN)

#define PN_IOXS_GOOD 0x80

#define PN_DATA_OFFSET (ETH_HLEN + sizeof(__be16))

static bool pn_id_is_cyclic(u16 id)
{
	return (id >= PN_RT_CLASS_2_FIRST && id <= PN_RT_CLASS_2_LAST) ||
	       (id >= PN_RT_CLASS_1_FIRST && id <= PN_RT_CLASS_1_LAST);
}

bool linmot_pn_is_cyclic(const u8 *frame, size_t size)
{
	return size >= PN_DATA_OFFSET + sizeof(struct linmot_pn_trailer) &&
	       pn_id_is_cyclic(get_unaligned_be16(frame + ETH_HLEN));
}

static u16 pn_counter_step(const struct linmot_pn_controller *controller)
{
	return linmot_bus_cycle_ns(controller->bus) / PN_COUNTER_UNIT_NS;
}

/* A frame counts as having come at the end of its cycle, so that none is given up early. */
static u64 pn_hold_deadline(const struct linmot_pn_controller *controller,
			    const struct linmot_pn_device *device)
{
	return controller->now_ns +
	       (device->relation.hold_cycles + 1ULL) * linmot_bus_cycle_ns(controller->bus);
}

static bool pn_addresses_equal(const u8 *a, const u8 *b)
{
	return !memcmp(a, b, ETH_ALEN);
}

static struct linmot_pn_device *pn_sender(struct linmot_pn_controller *controller, const u8 *frame)
{
	u16 id = get_unaligned_be16(frame + ETH_HLEN);
	struct linmot_pn_device *device;

	if (!pn_addresses_equal(frame, controller->address))
		return NULL;
	list_for_each_entry(device, &controller->devices, node)
		if (device->state != LINMOT_PN_IDLE && device->relation.input_id == id &&
		    pn_addresses_equal(frame + ETH_ALEN, device->address))
			return device;
	return NULL;
}

/* Whether the frame is newer than the last. The gap to that one is counted. */
static bool pn_take_counter(struct linmot_pn_controller *controller,
			    struct linmot_pn_device *device, u16 counter)
{
	u16 ahead = counter - device->counter;

	if (device->state != LINMOT_PN_CALLING) {
		if (!ahead || ahead > PN_COUNTER_AHEAD_MAX)
			return false;
		for (u16 gap = ahead / pn_counter_step(controller); gap > 1; gap--)
			linmot_drive_count(device->drive, LINMOT_PN_MISSED_FRAMES);
	}
	device->counter = counter;
	return true;
}

static u16 pn_first_bad(const struct linmot_pn_offsets *offsets, const u8 *data)
{
	for (unsigned int i = 0; i < offsets->count; i++)
		if (!(data[offsets->at[i]] & PN_IOXS_GOOD))
			return offsets->at[i];
	return LINMOT_PROFINET_NO_OFFSET;
}

static void pn_take_data(struct linmot_pn_controller *controller, struct linmot_pn_device *device,
			 const u8 *data, u8 data_status)
{
	u16 bad = pn_first_bad(&device->relation.input_status, data);

	device->fault = LINMOT_LOSS_NONE;
	device->frame_by_ns = pn_hold_deadline(controller, device);
	if (unlikely(device->state == LINMOT_PN_CALLING)) {
		device->state = LINMOT_PN_WAITING;
		linmot_drive_set_step(device->drive, "its data to be good");
	}

	if (unlikely((data_status & PN_STATUS_IN_USE) != PN_STATUS_IN_USE ||
		     bad != LINMOT_PROFINET_NO_OFFSET)) {
		device->detail = data_status << 16 | bad;
		if (device->state == LINMOT_PN_DATA)
			linmot_drive_count(device->drive, LINMOT_PN_BAD_STATUS_FRAMES);
		return;
	}

	device->data_by_ns = device->frame_by_ns;
	linmot_drive_input(device->drive, 0, data, device->input_size);
	linmot_drive_fresh(device->drive);
	if (unlikely(device->state != LINMOT_PN_DATA)) {
		device->state = LINMOT_PN_DATA;
		linmot_drive_set_step(device->drive, "");
		linmot_drive_running(device->drive);
	}
}

void linmot_pn_receive(struct linmot_pn_controller *controller, const u8 *frame, size_t size)
{
	struct linmot_pn_device *device = pn_sender(controller, frame);
	size_t data_size = size - PN_DATA_OFFSET - sizeof(struct linmot_pn_trailer);
	const struct linmot_pn_trailer *trailer = (const void *)frame + PN_DATA_OFFSET + data_size;

	if (!device) {
		linmot_bus_count(controller->bus, LINMOT_PN_STRAY_FRAMES);
	} else if (data_size != device->input_size) {
		device->fault = LINMOT_LOSS_WRONG_SIZE;
		device->detail = data_size;
		linmot_drive_count(device->drive, LINMOT_PN_INVALID_FRAMES);
	} else if (trailer->transfer_status || !(trailer->data_status & PN_STATUS_VALID)) {
		device->fault = device->state == LINMOT_PN_DATA ? LINMOT_LOSS_LEFT_STATE :
								  LINMOT_LOSS_REFUSED;
		device->detail = trailer->data_status << 16 | LINMOT_PROFINET_NO_OFFSET;
		linmot_drive_count(device->drive, LINMOT_PN_INVALID_FRAMES);
		/* A device may mark its frames as invalid for as long as it starts. */
		if (device->state != LINMOT_PN_DATA)
			device->frame_by_ns = max(device->frame_by_ns,
						  pn_hold_deadline(controller, device));
	} else if (!pn_take_counter(controller, device, be16_to_cpu(trailer->cycle_counter))) {
		linmot_drive_count(device->drive, LINMOT_PN_OLD_FRAMES);
	} else {
		pn_take_data(controller, device, frame + PN_DATA_OFFSET, trailer->data_status);
	}
}

static u8 *pn_put_be16(u8 *at, u16 value)
{
	put_unaligned_be16(value, at);
	return at + sizeof(__be16);
}

static void pn_send_outputs(struct linmot_pn_controller *controller,
			    const struct linmot_pn_device *device, u16 counter)
{
	const struct linmot_pn_relation *relation = &device->relation;
	u8 *at = controller->frame + 2 * ETH_ALEN;
	struct linmot_pn_trailer *trailer;

	memcpy(controller->frame, device->address, ETH_ALEN);
	if (!relation->untagged)
		at = pn_put_be16(pn_put_be16(at, ETH_P_8021Q), PN_VLAN_TAG);
	at = pn_put_be16(pn_put_be16(at, PN_ETHERTYPE), relation->output_id);

	memcpy(at, linmot_drive_output(device->drive, 0), device->output_size);
	for (unsigned int i = 0; i < relation->output_status.count; i++)
		at[relation->output_status.at[i]] = PN_IOXS_GOOD;

	trailer = (void *)at + device->output_size;
	trailer->cycle_counter = cpu_to_be16(counter);
	trailer->data_status = PN_STATUS_IN_USE | PN_STATUS_VALID | PN_STATUS_NO_PROBLEM;
	trailer->transfer_status = 0;

	if (controller->send(controller, controller->frame,
			     (u8 *)(trailer + 1) - controller->frame))
		linmot_bus_count(controller->bus, LINMOT_PN_SEND_ERRORS);
}

static void pn_supervise(const struct linmot_pn_device *device, u64 due_ns)
{
	bool silent = due_ns >= device->frame_by_ns;

	if (likely(!silent && due_ns < device->data_by_ns))
		return;
	if (device->fault)
		linmot_drive_lost(device->drive, device->fault, device->detail);
	else if (silent && device->state != LINMOT_PN_CALLING)
		linmot_drive_lost(device->drive, LINMOT_LOSS_SILENT, 0);
	else if (device->state == LINMOT_PN_DATA)
		linmot_drive_lost(device->drive, LINMOT_LOSS_LEFT_STATE, device->detail);
	else
		linmot_drive_lost(device->drive, LINMOT_LOSS_REFUSED, device->detail);
}

void linmot_pn_cycle(struct linmot_pn_controller *controller, u64 due_ns)
{
	/* It follows the clock, so a device can tell how many cycles were skipped. */
	u16 counter = linmot_bus_cycle(controller->bus) * pn_counter_step(controller);
	struct linmot_pn_device *device;

	controller->now_ns = due_ns;
	list_for_each_entry(device, &controller->devices, node) {
		if (device->state != LINMOT_PN_IDLE)
			pn_supervise(device, due_ns);
		if (device->state != LINMOT_PN_IDLE)
			pn_send_outputs(controller, device, counter);
	}
	linmot_bus_publish(controller->bus);
}

int linmot_pn_device_found(struct linmot_pn_controller *controller, struct linmot_pn_device *device,
			   const struct linmot_identity *identity, struct netlink_ext_ack *extack)
{
	const struct linmot_pn_device *other;
	u8 address[ETH_ALEN] __aligned(2);

	put_unaligned_be16(identity->detail[LINMOT_PROFINET_DETAIL_MAC_HIGH], address);
	put_unaligned_be32(identity->detail[LINMOT_PROFINET_DETAIL_MAC_LOW], address + 2);
	if (!is_valid_ether_addr(address) ||
	    identity->detail[LINMOT_PROFINET_DETAIL_MAC_HIGH] > U16_MAX)
		return linmot_refuse(extack, -EINVAL, "no single device can have that MAC address");
	list_for_each_entry(other, &controller->devices, node) {
		if (pn_addresses_equal(other->address, address))
			return linmot_refuse(extack, -EADDRINUSE,
					     "another drive has this MAC address");
	}
	if (controller->now_ns < device->free_at_ns)
		return linmot_refuse(extack, -EAGAIN,
				     "the device's watchdog has yet to end its last connection");
	memcpy(device->address, address, ETH_ALEN);
	linmot_drive_set_step(device->drive, "");
	return 0;
}

static bool pn_frame_is_valid(const u16 *sizes, const struct linmot_pn_offsets *status)
{
	for (unsigned int i = 1; i < LINMOT_FRAMES_MAX; i++)
		if (sizes[i])
			return false;
	for (unsigned int i = 0; i < status->count; i++)
		if (status->at[i] >= sizes[0])
			return false;
	return sizes[0] >= LINMOT_PROFINET_DATA_MIN;
}

int linmot_pn_device_start(struct linmot_pn_controller *controller, struct linmot_pn_device *device,
			   const struct linmot_frames *frames,
			   const struct linmot_pn_relation *relation,
			   struct netlink_ext_ack *extack)
{
	u64 hold_ns = (u64)relation->hold_cycles * linmot_bus_cycle_ns(controller->bus);

	if (!pn_frame_is_valid(frames->input, &relation->input_status) ||
	    !pn_frame_is_valid(frames->output, &relation->output_status))
		return linmot_refuse(
			extack, -EINVAL,
			"each way needs one frame of 40 bytes or more, with its status inside");
	if (!pn_id_is_cyclic(relation->input_id) || !pn_id_is_cyclic(relation->output_id))
		return linmot_refuse(extack, -ERANGE,
				     "a frame ID is not one of real-time class 1 or 2");
	if (relation->hold_cycles < LINMOT_PROFINET_HOLD_CYCLES_MIN ||
	    hold_ns > LINMOT_PROFINET_HOLD_MAX_MS * NSEC_PER_MSEC)
		return linmot_refuse(extack, -ERANGE,
				     "the data hold time must be from 3 cycles to 1.92 s");

	device->relation = *relation;
	device->input_size = frames->input[0];
	device->output_size = frames->output[0];
	device->fault = LINMOT_LOSS_NONE;
	device->detail = 0;
	device->frame_by_ns = controller->now_ns + PN_FIRST_FRAME_NS;
	device->data_by_ns = controller->now_ns + PN_FIRST_DATA_NS;
	device->state = LINMOT_PN_CALLING;
	linmot_drive_set_step(device->drive, "its first cyclic frame");
	return 0;
}

/* Whatever the loss, the silence that follows trips the device's watchdog before a new start. */
void linmot_pn_device_reset(struct linmot_pn_controller *controller,
			    struct linmot_pn_device *device)
{
	if (device->state != LINMOT_PN_IDLE)
		device->free_at_ns = pn_hold_deadline(controller, device) +
				     linmot_bus_cycle_ns(controller->bus);
	device->state = LINMOT_PN_IDLE;
	eth_zero_addr(device->address);
	linmot_drive_set_step(device->drive, "an answer to its station name");
}
