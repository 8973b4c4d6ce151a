#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Usage: services-client.py XML_FOLDER DRIVE

Uses every method of the acyclic services, knowing only the published XML.
"""
import sys
from xml.etree import ElementTree

import dbus

NAME = "io.linmotd1"
folder, drive = sys.argv[1:]
bus = dbus.SystemBus()
path = f"/io/linmotd1/drive/{drive}"
methods = {
    f"{interface}.{method.get('name')}": method
    for interface in ("Parameters", "Curves", "CommandTable", "System", "Backup", "Objects")
    for method in ElementTree.parse(f"{folder}/{NAME}.{interface}.xml").iter("method")
}
unused = set(methods)


def send(to, member, signature="", args=()):
    interface, method = f"{NAME}.{member}".rsplit(".", 1)
    return bus.call_blocking(NAME, to, interface, method, signature, args, 600, byte_arrays=True)


def call(member, *args):
    unused.discard(member)
    signature = "".join(a.get("type") for a in methods[member].findall("arg[@direction='in']"))
    reply = send(path, member, signature, args)
    is_job = methods[member].find("arg[@name='job']") is not None
    return send(reply, "Job.Wait") if is_job else reply


def error_of(member, *args):
    try:
        call(member, *args)
    except dbus.DBusException as error:
        return error.get_dbus_name().removeprefix(f"{NAME}.Error.")
    return None


known = {row[1]: row for row in call("Parameters.ListKnown")}
current, _, _, unit, scale, _ = known["maximal_current"]
call("Parameters.Write", current, round(2.5 / scale), "both")
assert (call("Parameters.Read", current, "rom"), unit) == (2500, "A")
call("Parameters.WriteMany", [(0x146E, -1), (0x146F, 7)], "ram")
assert call("Parameters.ReadMany", [0x146F, 0x146E], "ram") == [7, -1]
call("Parameters.WriteString", known["drive_name"][0], "Förderband", "rom")
assert call("Parameters.ReadString", known["drive_name"][0], "rom") == "Förderband"
assert call("Parameters.ReadInfo", current)["default"] == 8000
assert (current, 0x010F, 2500) in call("Parameters.List", True)["parameters"]

call("Curves.Write", 7, "lift", "time", 3000, [0, -5, 10, 20])
call("Curves.Modify", 7, 1, [5])
assert call("Curves.Read", 7)["points"] == [0, 5, 10, 20]
call("Curves.Import", 8, call("Curves.Export", 7, "csv")["data"], {"name": "copy"})
call("Curves.Delete", 7)
assert call("Curves.List")["curves"] == [(8, "copy", "time", 3000, 4)]
assert call("Curves.Save")["written"]

go = "vai-go-to-pos target_pos=50mm vmax=1m/s acc=10m/s2 dec=10m/s2"
call("CommandTable.Write", 3, "out", go, 3)
assert call("CommandTable.Read", 3) == ("out", go, 3)
table = call("CommandTable.Export")["data"]
call("CommandTable.Delete", 3)
assert call("CommandTable.List")["entries"] == []
call("CommandTable.Import", table)
assert call("CommandTable.List")["entries"] == [(3, "out", go, 3)]
assert call("CommandTable.Save")["written"]

backup = call("Backup.Create", {})["data"]
call("System.LoadDefaults", "")
call("Curves.DeleteAll")
call("CommandTable.DeleteAll")
differences = call("Backup.Compare", backup, {})["differences"]
assert "curve 8: only in the file" in differences
assert call("Backup.Restore", backup, {"dry_run": True})["differences"] == differences
assert call("Backup.Restore", backup, {})["differences"] == differences
call("System.StopSoftware")
call("System.StartSoftware")
call("System.Reset")
assert call("Backup.Compare", backup, {})["differences"] == []

assert ("mc", 4612, 3, 0) in call("System.ReadTrees")
assert call("System.ReadErrorLog")[1][-1][1:4] == (3, "mc", "Err: X1 Pwr Voltage Too Low")
call("Objects.Write", 0x6081, 0, b"\1\2\3\0")
assert call("Objects.Read", 0x6081, 0) == b"\1\2\3\0"

assert error_of("Parameters.Read", 0x1234, "ram") == "NotFound"
assert error_of("Parameters.Read", current, "flash") == "InvalidArgument"
assert error_of("Parameters.Write", current, 1 << 32, "ram") == "OutOfRange"
assert error_of("Parameters.ReadMany", [current] * 4097, "ram") == "LimitExceeded"
assert error_of("Curves.Write", 1, "", "time", 1, [0] * 16384) == "InvalidArgument"
assert error_of("Curves.Import", 1, b"time_ms,position_mm\n0,x\n", {}) == "BadFile"
assert error_of("Backup.Restore", backup.replace(b"4612", b"4613"), {}) == "Incompatible"
other_interface = backup.replace(b"2008,00000001", b"2008,0")
assert error_of("Backup.Restore", other_interface, {}) == "ConsentNeeded"
assert error_of("Objects.Write", 0x6040, 0, b"\x0f\0") == "AccessDenied"
assert not unused, unused
