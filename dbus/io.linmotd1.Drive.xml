<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<node>
  <!-- On /io/linmotd1/drive/NAME, for each [drive NAME], whether the drive is on its bus or not. -->
  <interface name="io.linmotd1.Drive">
    <!-- The kernel's counters since the drive was created. Later versions may add names. -->
    <method name="GetCounters">
      <arg name="counters" type="a{st}" direction="out"/>
    </method>
    <property name="Name" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- Its bus's name and protocol, and its address there. -->
    <property name="Bus" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="Protocol" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <property name="Node" type="u" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!-- It has been started, and takes commands. -->
    <property name="Online" type="b" access="read"/>
    <!-- How far its start has come: "absent", "found", "starting", "exchanging" or "online". -->
    <property name="Link" type="s" access="read"/>
    <!-- For people: the step that it waits at, why, and the remedy. Empty while it is online. -->
    <property name="Step" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>

    <!-- What the drive said of itself when it was last found; empty or 0 where it does not tell. -->
    <property name="Model" type="s" access="read"/>
    <!-- "B1100", "E1100", "SG5" (or later, where the bus cannot tell), "SG6" or "SG7". -->
    <property name="Generation" type="s" access="read"/>
    <property name="Serial" type="s" access="read"/>
    <property name="Firmware" type="s" access="read"/>
    <property name="Vendor" type="u" access="read"/>
    <property name="Product" type="u" access="read"/>
    <property name="Revision" type="u" access="read"/>

    <!-- A process may commit outputs. It is linmotd itself for motion over D-Bus. -->
    <property name="Owned" type="b" access="read"/>
    <!-- That process; 0 if there is none, or if it is outside the daemon's PID namespace. -->
    <property name="OwnerPid" type="u" access="read"/>
    <!--
      Why the kernel holds the drive stopped: "none", "watchdog", "underrun", "owner-gone",
      "link-lost", "bad-commit", "late-commit", "group", "fault", "request" or "removed".
    -->
    <property name="StopCause" type="s" access="read"/>
    <!-- It did not obey the last stop, and may still move. -->
    <property name="StopIgnored" type="b" access="read"/>

    <!--
      The rest is false, 0 or empty while no cyclic data arrives. Reading gives the latest cycle. A
      state that lasts under 10 ms may pass without a signal.

      State is "disabled", "enabled" or "error".
    -->
    <property name="State" type="s" access="read"/>
    <!-- The manuals' main state; the nearest one if the drive's map lacks the state variable. -->
    <property name="MainState" type="y" access="read"/>
    <property name="Enabled" type="b" access="read"/>
    <property name="Homed" type="b" access="read"/>
    <property name="Moving" type="b" access="read"/>
    <property name="Faulted" type="b" access="read"/>
    <!-- With Faulted: the drive's code, or 0 if its map does not carry one, and a text. -->
    <property name="ErrorCode" type="q" access="read"/>
    <property name="Error" type="s" access="read"/>
    <!-- Object 6041h under DS402. -->
    <property name="StatusWord" type="q" access="read"/>
    <property name="WarnWord" type="q" access="read"/>
    <!-- A text for each bit of the warn word that is set. -->
    <property name="Warnings" type="as" access="read"/>
    <!-- All that the map carries, from one cycle, such as "position_mm": see docs/scope.md. -->
    <property name="Inputs" type="a{sd}" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="false"/>
    </property>
  </interface>
</node>
