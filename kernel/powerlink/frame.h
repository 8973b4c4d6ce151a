/* SPDX-License-Identifier: GPL-2.0 */
/* POWERLINK frames, with the names of EPSG DS 301. Each starts at the destination address. */
#ifndef LINMOT_POWERLINK_FRAME_H
#define LINMOT_POWERLINK_FRAME_H

#include <linux/if_ether.h>
#include <linux/types.h>

#define EPL_ETHERTYPE	   0x88ab
#define EPL_VERSION	   0x20
#define EPL_NODE_MN	   240
#define EPL_NODE_BROADCAST 255

#define EPL_MULTICAST(last)                        \
	{                                          \
		0x01, 0x11, 0x1e, 0x00, 0x00, last \
	}

enum epl_multicast {
	EPL_MULTICAST_SOC = 1,
	EPL_MULTICAST_PRES = 2,
	EPL_MULTICAST_SOA = 3,
	EPL_MULTICAST_ASND = 4,
};

enum epl_message {
	EPL_SOC = 0x01,
	EPL_PREQ = 0x03,
	EPL_PRES = 0x04,
	EPL_SOA = 0x05,
	EPL_ASND = 0x06,
	EPL_AMNI = 0x07,
	EPL_AINV = 0x0d,
};

#define EPL_MESSAGE_MASK 0x7f

enum epl_nmt_state {
	EPL_NMT_NOT_ACTIVE = 0x1c,
	EPL_NMT_PRE_OPERATIONAL_1 = 0x1d,
	EPL_NMT_PRE_OPERATIONAL_2 = 0x5d,
	EPL_NMT_READY_TO_OPERATE = 0x6d,
	EPL_NMT_OPERATIONAL = 0xfd,
	EPL_NMT_STOPPED = 0x4d,
};

enum epl_nmt_command {
	EPL_NMT_NO_COMMAND = 0,
	EPL_NMT_START_NODE = 0x21,
	EPL_NMT_ENABLE_READY_TO_OPERATE = 0x24,
	EPL_NMT_RESET_NODE = 0x28,
	EPL_NMT_RESET_CONFIGURATION = 0x2a,
};

enum epl_soa_service {
	EPL_NO_SERVICE = 0,
	EPL_IDENT_REQUEST = 1,
	EPL_STATUS_REQUEST = 2,
	EPL_NMT_REQUEST_INVITE = 3,
	EPL_UNSPECIFIED_INVITE = 0xff,
};

enum epl_asnd_service {
	EPL_IDENT_RESPONSE = 1,
	EPL_STATUS_RESPONSE = 2,
	EPL_NMT_REQUEST = 3,
	EPL_NMT_COMMAND = 4,
	EPL_SDO = 5,
};

#define EPL_FLAG_RD 0x01 /* the payload is valid */
#define EPL_FLAG_ER 0x02 /* start error signalling afresh */
#define EPL_FLAG_EA 0x04 /* acknowledges EN */
#define EPL_FLAG_EC 0x08 /* answers ER; also set after a reset */
#define EPL_FLAG_EN 0x10 /* toggles with each new error */
#define EPL_FLAG_PS 0x40 /* toggles with the prescaled cycle */

/* A node's second flag byte: how many frames it has waiting, and their highest priority. */
#define EPL_RS_MASK	   0x07
#define EPL_PR_MASK	   0x38
#define EPL_PR_NMT_REQUEST 0x38

#define EPL_PDO_MAIN_VERSION_MASK 0xf0

struct epl_header {
	u8 destination_mac[ETH_ALEN];
	u8 source_mac[ETH_ALEN];
	__be16 ethertype;
	u8 message;
	u8 destination;
	u8 source;
} __packed;

struct epl_soc {
	struct epl_header header;
	u8 reserved;
	u8 flags;
	u8 reserved2;
	__le32 net_time_s;
	__le32 net_time_ns;
	__le64 relative_time_us;
} __packed;

/* PReq and PRes. Only a PRes has @state and @requests. */
struct epl_poll {
	struct epl_header header;
	u8 state;
	u8 flags;
	u8 requests;
	u8 pdo_version;
	u8 reserved;
	__le16 size;
} __packed;

struct epl_soa {
	struct epl_header header;
	u8 state;
	u8 flags;
	u8 reserved;
	u8 service;
	u8 target;
	u8 version;
} __packed;

struct epl_asnd {
	struct epl_header header;
	u8 service;
} __packed;

struct epl_nmt {
	struct epl_asnd asnd;
	u8 command;
	u8 reserved;
} __packed;

/* How both an IdentResponse and a StatusResponse begin. */
struct epl_response {
	struct epl_asnd asnd;
	u8 flags;
	u8 requests;
	u8 state;
	u8 reserved;
} __packed;

/* Up to the last field that is used; the frame has 176 bytes. */
struct epl_ident {
	struct epl_response response;
	u8 version;
	u8 reserved;
	__le32 features;
	__le16 mtu;
	__le16 poll_in_size;
	__le16 poll_out_size;
	__le32 response_time_ns;
	__le16 reserved2;
	__le32 device_type;
	__le32 vendor;
	__le32 product;
	__le32 revision;
	__le32 serial;
} __packed;

/* Error entries follow, until one whose mode is 0. */
struct epl_status {
	struct epl_response response;
	u8 reserved[2];
	u8 static_errors[8];
} __packed;

#define EPL_ERROR_MODE_MASK 0x3000

/* The low two bits of both bytes of the sequence layer. The rest is a sequence number. */
enum epl_sdo_con {
	EPL_CON_NONE = 0,
	EPL_CON_INIT = 1,
	EPL_CON_VALID = 2,
	EPL_CON_ASK = 3, /* as rcon, for a repetition; as scon, for an acknowledgement */
};

#define EPL_CON_MASK	  0x03
#define EPL_SEQUENCE_STEP 0x04

#define EPL_SDO_RESPONSE     0x80
#define EPL_SDO_ABORT	     0x40
#define EPL_SDO_SEGMENT_MASK 0x30

enum epl_sdo_segment {
	EPL_SDO_EXPEDITED = 0x00,
	EPL_SDO_INITIATE = 0x10,
	EPL_SDO_SEGMENT = 0x20,
	EPL_SDO_COMPLETE = 0x30,
};

enum epl_sdo_command {
	EPL_SDO_NIL = 0,
	EPL_SDO_WRITE_BY_INDEX = 1,
	EPL_SDO_READ_BY_INDEX = 2,
};

struct epl_sdo_sequence {
	struct epl_asnd asnd;
	u8 receive;
	u8 send;
	u8 reserved[2];
} __packed;

/* @size bytes follow. */
struct epl_sdo {
	struct epl_sdo_sequence sequence;
	u8 reserved;
	u8 transaction;
	u8 flags;
	u8 command;
	__le16 size;
	__le16 reserved2;
} __packed;

struct epl_sdo_object {
	__le16 index;
	u8 subindex;
	u8 reserved;
} __packed;

/* With its headers this fits the least MTU that a node may have, 300 bytes. */
#define EPL_SDO_SEGMENT_MAX 256

#endif /* LINMOT_POWERLINK_FRAME_H */
