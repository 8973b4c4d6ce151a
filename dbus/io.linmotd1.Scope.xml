<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<node>
  <!--
    On each drive: the cycles before its last fault, which is an error of the drive, its loss, or a
    stop by the kernel that nobody asked for. The record lasts until the next fault, or until the
    daemon ends.
  -->
  <interface name="io.linmotd1.Scope">
    <!--
      Fails with NotFound if there has been no fault. The fault was noticed in "cycle". A column is
      a name and a number of decimals: its value is the integer over 10 to that power. A sample is a
      cycle's number and an integer for each column; the oldest is first, and a cycle that the host
      missed has none. The first four columns are "valid" and "fresh", which say whether the
      drive's values count and whether they are new, "link" and "stop_cause". See docs/scope.md.
    -->
    <method name="GetFault">
      <arg name="cause" type="s" direction="out"/>
      <arg name="time_us" type="t" direction="out"/>
      <arg name="cycle" type="t" direction="out"/>
      <arg name="cycle_ns" type="u" direction="out"/>
      <arg name="columns" type="a(sy)" direction="out"/>
      <arg name="samples" type="a(tai)" direction="out"/>
    </method>
    <!-- For people; empty if there has been no fault. -->
    <property name="FaultCause" type="s" access="read"/>
    <!-- Since 1970, or 0. -->
    <property name="FaultTimeUs" type="t" access="read"/>
  </interface>
</node>
