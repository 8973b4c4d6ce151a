<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<node>
  <!--
    On /io/linmotd1. A device is named by its MAC address or its present station name, and need not
    be configured.
  -->
  <interface name="io.linmotd1.Profinet">
    <!-- Stores a station name. Refused for a drive that is online, and for a name that is taken. -->
    <method name="SetName">
      <arg name="bus" type="s" direction="in"/>
      <arg name="device" type="s" direction="in"/>
      <arg name="name" type="s" direction="in"/>
    </method>
    <!-- Stores an address such as "192.168.0.10/24". Refused for a drive that is online. -->
    <method name="SetAddress">
      <arg name="bus" type="s" direction="in"/>
      <arg name="device" type="s" direction="in"/>
      <arg name="address" type="s" direction="in"/>
    </method>
    <!-- Makes the device flash its LED for a few seconds. -->
    <method name="Flash">
      <arg name="bus" type="s" direction="in"/>
      <arg name="device" type="s" direction="in"/>
    </method>
    <!--
      Reads a configured drive's diagnosis record. Both numbers are 0 if it holds none. The entries
      are all that it holds, as text for people.
    -->
    <method name="ReadDiagnosis">
      <arg name="drive" type="s" direction="in"/>
      <arg name="warn_word" type="q" direction="out"/>
      <arg name="error_code" type="q" direction="out"/>
      <arg name="entries" type="as" direction="out"/>
    </method>
  </interface>
</node>
