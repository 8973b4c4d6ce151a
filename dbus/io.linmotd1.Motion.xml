<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<node>
  <!--
    Moves a drive, by the rules in docs/motion.md. A method returns when its work has ended, so call
    it without a timeout. A motion is stopped if its client leaves or is suspended, and ends with the
    error Stopped if another request replaces it. Freeze, Stop, Abort and Disable are stops of
    rising strength, which take effect whether or not their client waits for the reply. While another
    program owns the drive, the last three give it the kernel's stop and all others fail with Busy.
  -->
  <interface name="io.linmotd1.Motion">
    <!-- Switches the motor on where it stands. The daemon owns the drive until it is off again. -->
    <method name="Enable"/>
    <method name="Disable"/>
    <!-- Clears the drive's error, which leaves it disabled, and releases the kernel's stop. -->
    <method name="Acknowledge"/>
    <!--
      Ends any motion and disarms the drive. The axis holds its position and takes new moves, unless
      it was aborted. A drive that another program owns stays stopped until that program enables it.
    -->
    <method name="Stop"/>
    <!-- The same, but the axis takes no move until Enable. -->
    <method name="Abort"/>
    <!-- Pauses or resumes a move, whose call goes on waiting. Any other motion is stopped. -->
    <method name="Freeze">
      <arg name="frozen" type="b" direction="in"/>
    </method>
    <method name="Home"/>
    <!-- Until the drive restarts. The names are in docs/motion.md. -->
    <method name="SetHomingMethod">
      <arg name="method" type="s" direction="in"/>
    </method>
    <!-- "home", "go-to-position", "initial-position", "clearance-check" or "phase-search". -->
    <method name="Routine">
      <arg name="name" type="s" direction="in"/>
    </method>
    <!--
      0 for a speed is its default: 0.1 m/s, 1 m/s2, and the acceleration. If the command that fits
      the drive's map rounds, the result has the values that were sent, named as the arguments of
      Move are. Otherwise it is empty.
    -->
    <method name="Move">
      <arg name="position_mm" type="d" direction="in"/>
      <arg name="velocity_m_s" type="d" direction="in"/>
      <arg name="acceleration_m_s2" type="d" direction="in"/>
      <arg name="deceleration_m_s2" type="d" direction="in"/>
      <arg name="rounded" type="a{sd}" direction="out"/>
    </method>
    <!-- The same, from the target of the move under way, or else from where the axis stands. -->
    <method name="MoveBy">
      <arg name="distance_mm" type="d" direction="in"/>
      <arg name="velocity_m_s" type="d" direction="in"/>
      <arg name="acceleration_m_s2" type="d" direction="in"/>
      <arg name="deceleration_m_s2" type="d" direction="in"/>
      <arg name="rounded" type="a{sd}" direction="out"/>
    </method>
    <!-- "NAME key=value ...", as in docs/motion-commands.md. Returns when it is done, or armed. -->
    <method name="Command">
      <arg name="command" type="s" direction="in"/>
    </method>
    <!--
      The same, but it returns once the drive has taken the command. Nobody holds the motion then,
      so it goes on until it ends or is stopped.
    -->
    <method name="Start">
      <arg name="command" type="s" direction="in"/>
    </method>
    <!-- The direction is 1 or -1. A duration of 0 jogs until Stop, or the end of the stroke. -->
    <method name="Jog">
      <arg name="direction" type="i" direction="in"/>
      <arg name="duration_s" type="d" direction="in"/>
    </method>
    <!-- DS402's profile velocity mode. A duration of 0 runs until Stop. -->
    <method name="Run">
      <arg name="velocity_m_s" type="d" direction="in"/>
      <arg name="acceleration_m_s2" type="d" direction="in"/>
      <arg name="duration_s" type="d" direction="in"/>
    </method>
    <!--
      Streams the trajectory of a CSV file. The mode is "p", "pv", "pva", "ip", "csv" (DS402's cyclic
      velocity), or "auto" or empty. The job's results are "mode" (s) and "period_ms" (d).
    -->
    <method name="Play">
      <arg name="file" type="ay" direction="in"/>
      <arg name="mode" type="s" direction="in"/>
      <arg name="job" type="o" direction="out"/>
    </method>
    <!-- Sets a mapped output channel, counted from 0. -->
    <method name="SetChannel">
      <arg name="channel" type="u" direction="in"/>
      <arg name="value" type="i" direction="in"/>
    </method>
  </interface>
</node>
