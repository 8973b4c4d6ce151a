<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<node>
  <!--
    The curves in a drive's RAM, with the IDs 1 to 100 (99 on DeviceNet). Each has 2 to 16383 evenly
    spaced points, in 0.1 um. Its kind is "time", with a length in 10 us, or "cam", with a length in
    encoder increments; one that is neither is read as "other".

    A change is read back, keeps all other curves, and is undone if it fails or is cancelled. A job
    is an io.linmotd1.Job, whose Wait returns the results.
  -->
  <interface name="io.linmotd1.Curves">
    <!-- Result: "curves" (a(qssuu)), each an ID, name, kind, length and number of points. -->
    <method name="List">
      <arg name="job" type="o" direction="out"/>
    </method>
    <!-- Results: "name" (s), "kind" (s), "length" (u) and "points" (ai). -->
    <method name="Read">
      <arg name="id" type="q" direction="in"/>
      <arg name="job" type="o" direction="out"/>
    </method>
    <!-- Adds or replaces a curve. The name has up to 21 characters. -->
    <method name="Write">
      <arg name="id" type="q" direction="in"/>
      <arg name="name" type="s" direction="in"/>
      <arg name="kind" type="s" direction="in"/>
      <arg name="length" type="u" direction="in"/>
      <arg name="points" type="ai" direction="in"/>
      <arg name="job" type="o" direction="out"/>
    </method>
    <!-- Replaces some of a curve's points; the first is number 0. -->
    <method name="Modify">
      <arg name="id" type="q" direction="in"/>
      <arg name="first" type="u" direction="in"/>
      <arg name="points" type="ai" direction="in"/>
      <arg name="job" type="o" direction="out"/>
    </method>
    <!-- Write, from the bytes of a CSV or PVL file. Option: "name" (s). Result: "notes" (as). -->
    <method name="Import">
      <arg name="id" type="q" direction="in"/>
      <arg name="file" type="ay" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="o" direction="out"/>
    </method>
    <!-- The format is "csv" or "pvl". Result: "data" (ay), in UTF-8. -->
    <method name="Export">
      <arg name="id" type="q" direction="in"/>
      <arg name="format" type="s" direction="in"/>
      <arg name="job" type="o" direction="out"/>
    </method>
    <method name="Delete">
      <arg name="id" type="q" direction="in"/>
      <arg name="job" type="o" direction="out"/>
    </method>
    <method name="DeleteAll"/>
    <!--
      Copies RAM to flash. Refused while the drive is enabled. Results: "written" (b), which is
      false if the flash was known to hold the same, and "notes" (as).
    -->
    <method name="Save">
      <arg name="job" type="o" direction="out"/>
    </method>
  </interface>
</node>
