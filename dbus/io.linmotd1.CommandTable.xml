<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<node>
  <!--
    The command table in a drive's RAM, with the IDs 1 to 255. An entry has a name of up to 16
    characters, a motion command as text (its name, then key=value with units), and the ID of the
    entry that runs next, or 0.

    A job is an io.linmotd1.Job, whose Wait returns the results.
  -->
  <interface name="io.linmotd1.CommandTable">
    <!-- Result: "entries" (a(qssq)), each an ID, a name, a command and the next ID. -->
    <method name="List">
      <arg name="job" type="o" direction="out"/>
    </method>
    <method name="Read">
      <arg name="id" type="q" direction="in"/>
      <arg name="name" type="s" direction="out"/>
      <arg name="command" type="s" direction="out"/>
      <arg name="next" type="q" direction="out"/>
    </method>
    <method name="Write">
      <arg name="id" type="q" direction="in"/>
      <arg name="name" type="s" direction="in"/>
      <arg name="command" type="s" direction="in"/>
      <arg name="next" type="q" direction="in"/>
    </method>
    <!-- Writes the entries of a PVL file, and keeps the others. Result: "notes" (as). -->
    <method name="Import">
      <arg name="file" type="ay" direction="in"/>
      <arg name="job" type="o" direction="out"/>
    </method>
    <!-- Result: "data" (ay), a PVL file in UTF-8. -->
    <method name="Export">
      <arg name="job" type="o" direction="out"/>
    </method>
    <method name="Delete">
      <arg name="id" type="q" direction="in"/>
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
