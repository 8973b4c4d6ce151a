<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<node>
  <!--
    A drive as a whole. Its layers are "os", "mc", "interface" and "application". LoadDefaults,
    Reset and StopSoftware are refused while the drive is enabled. A job is an io.linmotd1.Job.
  -->
  <interface name="io.linmotd1.System">
    <!-- Layer, tree ID, main version and sub version, for each layer that the drive shows. -->
    <method name="ReadTrees">
      <arg name="trees" type="a(suuu)" direction="out"/>
    </method>
    <!--
      How many errors have occurred, and those that are logged, in the drive's order: its running
      time in ms, the code, the layer or "unknown", the drive's own text, and ours or an empty one.
    -->
    <method name="ReadErrorLog">
      <arg name="occurred" type="u" direction="out"/>
      <arg name="entries" type="a(tqsss)" direction="out"/>
    </method>
    <!--
      Sets ROM values, which apply from the next reset. "" is all layers but the interface. Results:
      "kept" (s), the path of a backup of the old values on the daemon's host, and "notes" (as).
    -->
    <method name="LoadDefaults">
      <arg name="layer" type="s" direction="in"/>
      <arg name="job" type="o" direction="out"/>
    </method>
    <!-- The job ends when the drive is online again. -->
    <method name="Reset">
      <arg name="job" type="o" direction="out"/>
    </method>
    <!-- Stops the MC and application software until StartSoftware or a reset. -->
    <method name="StopSoftware"/>
    <method name="StartSoftware"/>
    <!--
      What this drive offers on its bus, once it has been found: "parameters", "parameter-limits",
      "parameter-list", "curves", "command-table", "error-log", "defaults", "reset",
      "stop-software", "start-software" and "objects". The others fail with NotSupported.
    -->
    <property name="Services" type="as" access="read"/>
    <!--
      How the services reach it: "powerlink", "canopen-b1100", "canopen-e1100", "canopen-sg5",
      "canopen-sg7", "devicenet-b1100", "devicenet-e1100", "config-module" or "none".
    -->
    <property name="Dialect" type="s" access="read"/>
  </interface>
</node>
