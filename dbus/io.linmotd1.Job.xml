<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<node>
  <!--
    On /io/linmotd1/job/NUMBER: long work, whose path the method that started it returned. A job
    that has ended is removed once a Wait has returned, or else after 60 s or 64 later ones.
  -->
  <interface name="io.linmotd1.Job">
    <!-- Returns the results when the job has ended, or its error. Call it without a time-out. -->
    <method name="Wait">
      <arg name="results" type="a{sv}" direction="out"/>
    </method>
    <!-- Returns at once. The job cleans up and ends with Cancelled, unless it was as good as done. -->
    <method name="Cancel"/>
    <!-- The error's name and message; both are empty on success. -->
    <signal name="Finished">
      <arg name="error" type="s"/>
      <arg name="message" type="s"/>
    </signal>
    <!--
      "scan", "play", "list-parameters", "list-curves", "read-curve", "write-curve", "delete-curve",
      "save-curves", "read-table", "write-table", "save-table", "backup", "compare", "restore",
      "load-defaults" or "reset".
    -->
    <property name="Kind" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- The drive's name, or empty. -->
    <property name="Drive" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>
    <!-- "running", "done", "failed" or "cancelled". -->
    <property name="State" type="s" access="read"/>
    <!-- For people: the present stage, and its progress. Total is 0 if it is not known. -->
    <property name="Stage" type="s" access="read"/>
    <property name="Done" type="u" access="read"/>
    <property name="Total" type="u" access="read"/>
  </interface>
</node>
