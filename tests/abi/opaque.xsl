<?xml version="1.0"?>
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<!--
  Empties the structures that $public does not name. abidw knows a header by its base name alone,
  and so takes the library's own axis.h for the public one.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output omit-xml-declaration="yes"/>
  <xsl:param name="public"/>
  <xsl:template match="@* | node()">
    <xsl:copy><xsl:apply-templates select="@* | node()"/></xsl:copy>
  </xsl:template>
  <xsl:template match="class-decl[not(@is-anonymous)]">
    <xsl:copy>
      <xsl:choose>
        <xsl:when test="contains(concat(' ', normalize-space($public), ' '), concat(' ', @name, ' '))">
          <xsl:apply-templates select="@* | node()"/>
        </xsl:when>
        <xsl:otherwise>
          <xsl:copy-of select="@*[name() != 'size-in-bits']"/>
          <xsl:attribute name="is-declaration-only">yes</xsl:attribute>
        </xsl:otherwise>
      </xsl:choose>
    </xsl:copy>
  </xsl:template>
</xsl:stylesheet>
