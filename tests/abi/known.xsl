<?xml version="1.0"?>
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<!--
  Cuts a description of the library down to what a program built against liblinmot.xml knows: no
  reserved member, none that has taken its place, and none at the end of a structure that may grow.
  abidiff's own suppressions would hide every other change of such a structure too.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output omit-xml-declaration="yes"/>
  <xsl:variable name="stored" select="document('liblinmot.xml')//class-decl[data-member]"/>
  <!-- The library owns these and hands out single ones, so no program depends on their size. -->
  <xsl:variable name="may-grow" select="$stored[@name = 'linmot_command_info' or
    @name = 'linmot_command_parameter' or @name = 'linmot_ds402_object']"/>

  <xsl:template match="@* | node()">
    <xsl:copy><xsl:apply-templates select="@* | node()"/></xsl:copy>
  </xsl:template>

  <!-- It follows from the element's size, and abidiff aborts if it does not. -->
  <xsl:template match="array-type-def/@size-in-bits"/>

  <xsl:template match="class-decl">
    <xsl:variable name="now" select="."/>
    <xsl:variable name="old" select="$stored[@name = $now/@name]"/>
    <!-- abidiff takes a renamed member, or a structure that has become opaque, for harmless. -->
    <xsl:for-each select="$old/data-member/var-decl[not(starts-with(@name, 'reserved'))]">
      <xsl:if test="not(@name = $now/../../*/class-decl[@name = $now/@name]/data-member/var-decl/@name)">
        <xsl:message terminate="yes">
          <xsl:value-of select="concat('struct ', $now/@name, ' has no member ', @name)"/>
        </xsl:message>
      </xsl:if>
    </xsl:for-each>
    <xsl:copy>
      <xsl:copy-of select="@*"/>
      <xsl:copy-of select="$may-grow[@name = $now/@name]/@size-in-bits[. &lt; $now/@size-in-bits]"/>
      <xsl:apply-templates/>
    </xsl:copy>
  </xsl:template>

  <xsl:template match="class-decl/data-member">
    <xsl:variable name="at" select="@layout-offset-in-bits"/>
    <xsl:variable name="old" select="$stored[@name = current()/../@name]"/>
    <xsl:variable name="was" select="$old/data-member[@layout-offset-in-bits &lt;= $at][last()]"/>
    <xsl:variable name="has-room" select="starts-with($was/var-decl/@name, 'reserved') or
      ($old/@name = $may-grow/@name and not($old/data-member/@layout-offset-in-bits >= $at))"/>
    <xsl:if test="not(starts-with(var-decl/@name, 'reserved')) and
      (var-decl/@name = $old/data-member/var-decl/@name or not($has-room))">
      <xsl:copy-of select="."/>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
