# SPDX-License-Identifier: GPL-2.0-or-later
"""Prints what scapy reads in a PROFINET capture, and fails on a frame that it cannot read."""
import sys

from scapy.config import conf
from scapy.contrib import pnio, pnio_dcp, pnio_rpc
from scapy.layers.dcerpc import DceRpc4
from scapy.layers.inet import UDP
from scapy.packet import Raw
from scapy.utils import rdpcap

conf.debug_dissector = True


def describe_rpc(rpc):
    call = rpc.getlayer(pnio_rpc.PNIOServiceReqPDU) or rpc[pnio_rpc.PNIOServiceResPDU]
    assert rpc.len == len(bytes(call)) and call.args_length == call.actual_count, rpc
    for block in call.blocks:
        # Only the data of a record has no structure.
        if Raw in block:
            assert len(block[Raw]) == block.recordDataLength, block
    names = [type(block).__name__ for block in call.blocks]
    assert "Block" not in names, call
    return " ".join(dict.fromkeys(names))


def describe(frame):
    if UDP in frame:
        return describe_rpc(DceRpc4(bytes(frame[UDP].payload)))
    if pnio_dcp.ProfinetDCP in frame:
        return frame.sprintf("%ProfinetDCP.service_id% %ProfinetDCP.service_type%")
    if pnio.PNIORealTimeCyclicPDU in frame:
        cyclic = frame[pnio.PNIORealTimeCyclicPDU]
        assert cyclic.transferStatus == 0 and cyclic.cycleCounter % 32 == 0, frame
        return "cyclic"
    if pnio.ProfinetIO in frame:
        # Its alarm layer takes every body for a notification, so only the header is asked of it.
        header = bytes(frame[pnio.ProfinetIO].payload)
        alarm = pnio_rpc.Alarm_Low(header[:12])
        assert alarm.VarPartLen <= len(header) - 12, frame
        return "alarm"
    return None


print("\n".join(filter(None, dict.fromkeys(map(describe, rdpcap(sys.argv[1]))))))
