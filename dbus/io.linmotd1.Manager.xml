<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<node>
  <!-- On /io/linmotd1, beside the ObjectManager that lists all buses, drives and jobs. -->
  <interface name="io.linmotd1.Manager">
    <!--
      Reads the configuration again. If it is wrong, nothing changes, and BadFile names the file, the
      line and the remedy. A drive whose section and bus did not change is not disturbed. Any other
      is stopped, and its object is removed and added again.
    -->
    <method name="Reload"/>
    <!--
      Puts a lease on the motions that this client's calls hold now: they are stopped unless it calls
      this again within that time. 0 takes the lease off. It is for a client whose suspension or
      loss the daemon could not see otherwise, as one on another host.
    -->
    <method name="Renew">
      <arg name="lease_ms" type="u" direction="in"/>
    </method>
    <property name="Version" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- The file's path. -->
    <property name="Configuration" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
  </interface>
</node>
