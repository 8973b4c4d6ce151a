<?xml version="1.0"?>
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<!-- One line for each member of an interface, with all that a client depends on. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="text"/>
  <xsl:template match="/">
    <xsl:for-each select="//method | //signal | //property">
      <xsl:value-of select="concat(../@name, '.', @name, ' ', name())"/>
      <xsl:for-each select="@type | @access | arg/@direction | arg/@type">
        <xsl:value-of select="concat(' ', .)"/>
      </xsl:for-each>
      <xsl:text>&#10;</xsl:text>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
