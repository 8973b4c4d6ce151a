<?xml version="1.0"?>
<!-- SPDX-License-Identifier: GPL-2.0-or-later -->
<!-- One line for each member of our interfaces, with all that introspection tells of it. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="text"/>
  <xsl:template match="/">
    <xsl:for-each select="/node/interface[starts-with(@name, 'io.linmotd1.')]/*">
      <xsl:value-of select="concat(../@name, '.', @name, ' ', name(), ' ', @type, ' ', @access)"/>
      <xsl:for-each select="arg">
        <xsl:value-of select="concat(' ', @direction, ':', @type, ':', @name)"/>
      </xsl:for-each>
      <xsl:for-each select="annotation">
        <xsl:value-of select="concat(' ', @name, '=', @value)"/>
      </xsl:for-each>
      <xsl:text>&#10;</xsl:text>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
