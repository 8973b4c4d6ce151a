<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<node>
  <!--
    A drive's parameters and variables by UPID, in the drive's own integer units.

    A source is "ram", "rom", "minimum", "maximum" or "default". A store is "ram", "rom" or "both".
    A value whose type ListKnown does not give is read as signed, and may be written either way.
  -->
  <interface name="io.linmotd1.Parameters">
    <method name="Read">
      <arg name="upid" type="q" direction="in"/>
      <arg name="source" type="s" direction="in"/>
      <arg name="value" type="x" direction="out"/>
    </method>
    <!-- A value that is in ROM already is not written there again. -->
    <method name="Write">
      <arg name="upid" type="q" direction="in"/>
      <arg name="value" type="x" direction="in"/>
      <arg name="store" type="s" direction="in"/>
    </method>
    <!-- Up to 4096. -->
    <method name="ReadMany">
      <arg name="upids" type="aq" direction="in"/>
      <arg name="source" type="s" direction="in"/>
      <arg name="values" type="ax" direction="out"/>
    </method>
    <!-- Up to 4096, in order. If the drive refuses one, those before it are put back. -->
    <method name="WriteMany">
      <arg name="values" type="a(qx)" direction="in"/>
      <arg name="store" type="s" direction="in"/>
    </method>
    <!-- upid is the string's own, which its stringlets follow. -->
    <method name="ReadString">
      <arg name="upid" type="q" direction="in"/>
      <arg name="source" type="s" direction="in"/>
      <arg name="text" type="s" direction="out"/>
    </method>
    <!-- Up to 32 characters of Windows-1252. -->
    <method name="WriteString">
      <arg name="upid" type="q" direction="in"/>
      <arg name="text" type="s" direction="in"/>
      <arg name="store" type="s" direction="in"/>
    </method>
    <!--
      An entry (x) for each source that this parameter has on this bus, and "usage" (q): bit 0 RAM
      read, 1 RAM write, 2 ROM read, 3 ROM write, 8 live, 12 left out of the configuration's hash.
    -->
    <method name="ReadInfo">
      <arg name="upid" type="q" direction="in"/>
      <arg name="info" type="a{sv}" direction="out"/>
    </method>
    <!--
      The job's result: "parameters" (a(qqv)), each a UPID, its usage and its value (x): that in ROM,
      or in RAM for a variable. One that cannot be read has an empty string instead.
    -->
    <method name="List">
      <arg name="modified" type="b" direction="in"/>
      <arg name="job" type="o" direction="out"/>
    </method>
    <!--
      The published UPIDs of this generation of drives: UPID, name, type ("raw", "u16", "s16", "u32",
      "s32" or "string"), unit, scale and offset. In that unit a value is value * scale + offset.
    -->
    <method name="ListKnown">
      <arg name="parameters" type="a(qsssdd)" direction="out"/>
    </method>
  </interface>
</node>
