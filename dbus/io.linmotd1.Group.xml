<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<node>
  <!-- On /io/linmotd1. -->
  <interface name="io.linmotd1.Group">
    <!--
      Starts up to 32 drives, named with their positions, in one cycle, and returns when all have
      arrived. Their buses must have the same cycle time. If one is stopped, fails or is lost, all
      stop, and a Freeze of one freezes all. The speeds are those of io.linmotd1.Motion.Move.
    -->
    <method name="Move">
      <arg name="positions_mm" type="a(sd)" direction="in"/>
      <arg name="velocity_m_s" type="d" direction="in"/>
      <arg name="acceleration_m_s2" type="d" direction="in"/>
      <arg name="deceleration_m_s2" type="d" direction="in"/>
    </method>
  </interface>
</node>
