<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<node>
  <!-- On /io/linmotd1/bus/NAME, for each [bus NAME] of the configuration. -->
  <interface name="io.linmotd1.Bus">
    <!-- The kernel's counters since the bus was created. Later versions may add names. -->
    <method name="GetCounters">
      <arg name="counters" type="a{st}" direction="out"/>
    </method>
    <!--
      For each histogram: its name, the number of values, their sum, the least and the greatest, and
      the buckets that are not empty, each with its two ends and its count. Times are in ns.
    -->
    <method name="GetHistograms">
      <arg name="histograms" type="a(sttuua(uut))" direction="out"/>
    </method>
    <!--
      Looks for devices that are not configured, while the others run. The job's result: "devices"
      (a(iuuuus)), each a node or -1, the vendor, product, revision and serial number, and a section
      for the configuration.
    -->
    <method name="Scan">
      <arg name="job" type="o" direction="out"/>
    </method>
    <property name="Name" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- "powerlink", "canopen", "devicenet" or "profinet". -->
    <property name="Protocol" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- The network interface, as it is configured. -->
    <property name="Interface" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="CycleNs" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!--
      "not-created", "no-interface", "no-carrier", "starting", "running", "conflict" (there is
      another master) or "bus-off".
    -->
    <property name="State" type="s" access="read"/>
    <!-- For people: why the bus does not run, and the remedy. Empty while it runs. -->
    <property name="Problem" type="s" access="read"/>
    <!-- The process ID of the bus's kernel thread, or 0. -->
    <property name="ThreadPid" type="u" access="read"/>
  </interface>
</node>
