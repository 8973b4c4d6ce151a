<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<node>
  <!--
    A drive's ROM parameters, curves and command table as a PVL file of up to 4 MiB.

    A job is an io.linmotd1.Job, whose Wait returns the results. All have "notes" (as), which a user
    should be shown.
  -->
  <interface name="io.linmotd1.Backup">
    <!--
      Option: "like" (ay), a PVL file that names UPIDs for a drive that cannot list its own.
      Results: "data" (ay), and the counts "parameters", "curves" and "entries" (u).
    -->
    <method name="Create">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="o" direction="out"/>
    </method>
    <!--
      Option: "interface" (s), of which "keep" leaves the interface layer out. Result: "differences"
      (as), a line for each. Fails with Incompatible for a file of another model or firmware.
    -->
    <method name="Compare">
      <arg name="file" type="ay" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="o" direction="out"/>
    </method>
    <!--
      Writes what differs. Refused while the drive is enabled.

      Options: "dry_run" (b), and "interface" (s) for the layer that holds the bus address and the
      mapping: "write", "keep", or "ask", the default, which fails with ConsentNeeded before any
      write if that layer differs.

      Results: "differences" (as), "reset_needed" (b), and "kept" (s), the path of a file on the
      daemon's host with what was overwritten, or empty.
    -->
    <method name="Restore">
      <arg name="file" type="ay" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="job" type="o" direction="out"/>
    </method>
  </interface>
</node>
