<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<node>
  <!--
    The object dictionary of a drive on POWERLINK or CANopen, by SDO. Data has up to 4096 bytes, and
    numbers are little-endian.
  -->
  <interface name="io.linmotd1.Objects">
    <method name="Read">
      <arg name="index" type="q" direction="in"/>
      <arg name="subindex" type="y" direction="in"/>
      <arg name="data" type="ay" direction="out"/>
    </method>
    <!--
      Only 4F10h, and 6000h to 9FFFh without the control word 6040h and, under "stop = abort", the
      quick stop option 605Ah; else AccessDenied.
    -->
    <method name="Write">
      <arg name="index" type="q" direction="in"/>
      <arg name="subindex" type="y" direction="in"/>
      <arg name="data" type="ay" direction="in"/>
    </method>
  </interface>
</node>
