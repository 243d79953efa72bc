<?xml version="1.0" encoding="UTF-8"?>
<!--
  The plain text of an element of either dialect; see text.py, which tidies the result.
  An element with no template here gives its text and nothing else.
  A carriage return ends a line, since a parsed document holds none. U+FDD0, which is no
  character, stands before a superscript or an accent.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="text" encoding="UTF-8"/>

  <!-- The text of each element selected, and a U+FDD1 after it. text.py sets the selection. -->
  <xsl:template match="/">
    <xsl:for-each select="*">
      <xsl:apply-templates select="."/><xsl:text>&#xFDD1;</xsl:text>
    </xsl:for-each>
  </xsl:template>

  <!-- Blocks -->

  <xsl:template match="P | PC | H | LI | DL | OL | SL | UL | TAB | TTI | ELE | DFG | CHR
                       | PARA | CLM | CLMSTEP | CWU | title | row | S-2 | S200 | S400 | S-2-XI">
    <xsl:text>&#13;</xsl:text><xsl:apply-templates/><xsl:text>&#13;</xsl:text>
  </xsl:template>

  <!-- A term and its definition share a line. -->
  <xsl:template match="DT">
    <xsl:text>&#13;</xsl:text><xsl:apply-templates/>
  </xsl:template>

  <xsl:template match="BR | ROW"><xsl:text>&#13;</xsl:text></xsl:template>

  <xsl:template match="DD | CEL | TCH | TSH | TSB | entry | FOO | FOR | EMI | BREAK | DF">
    <xsl:text> </xsl:text><xsl:apply-templates/><xsl:text> </xsl:text>
  </xsl:template>

  <!-- A formula or a table in a USPTO paragraph is a block, but a reissue's marks are not. -->
  <xsl:template match="CWU[not(TABLE-US | MATH-US | CHEM-US | SEQLST-US)]"/>

  <!-- The USPTO's text is all in PDAT: blanks around that are only indentation. -->
  <xsl:template match="PTEXT/text() | STEXT/text() | HIL/text() | BOLD/text() | ITALIC/text()
                       | ULINE/text() | DULINE/text() | SMALLCAPS/text() | CLREF/text()
                       | FGREF/text() | SB[PDAT]/text() | SP[PDAT]/text()">
    <xsl:if test="normalize-space()"><xsl:value-of select="."/></xsl:if>
  </xsl:template>

  <xsl:template match="SP"><xsl:text>&#xFDD0;</xsl:text><xsl:apply-templates/></xsl:template>

  <!-- An accent joins its letter (element 23), so that the word stays whole. -->
  <xsl:template match="FLAC">
    <xsl:variable name="above" select="not(@POS != 'ABOVE')"/>
    <xsl:variable name="mark" select="translate(normalize-space(), '`´ˆ^˜~¯˘˙•¨˚˝ˇ¸˛', concat(
      '&#x300;&#x301;&#x302;&#x302;&#x303;&#x303;&#x304;&#x306;',
      '&#x307;&#x307;&#x308;&#x30A;&#x30B;&#x30C;&#x327;&#x328;'))"/>
    <xsl:choose>
      <xsl:when test="$mark != normalize-space() and ($above or contains('¸˛', normalize-space()))">
        <xsl:value-of select="concat('&#xFDD0;', $mark)"/>
      </xsl:when>
      <xsl:otherwise><xsl:apply-templates/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Data in running text: a blank between one field and the next. -->

  <xsl:template match="CIT | ARTCIT | BOOKCIT | DBASECIT | B830 | SEQ-LST-OLD | SEQ-LST-NEW
                       | B561 | B562">
    <xsl:apply-templates mode="fields"/>
  </xsl:template>

  <!-- A patent is cited by its country, number and kind, which the DTD has in another order. -->
  <xsl:template match="B561[DNUM]">
    <xsl:value-of select="concat(CTRY, ' ', DNUM, ' ', KIND, ' ')"/>
    <xsl:apply-templates mode="fields"
                         select="node()[not(self::CTRY or self::DNUM or self::KIND)]"/>
  </xsl:template>

  <xsl:template match="*" mode="fields">
    <xsl:if test="preceding-sibling::node()[1]"><xsl:text> </xsl:text></xsl:if>
    <xsl:apply-templates mode="fields"/>
  </xsl:template>

  <xsl:template mode="fields"
                match="PDAT | STEXT | HIL | B | I | O | U | SB | SP | CHG | BCHG | ECHG | F | BR">
    <xsl:apply-templates select="."/>
  </xsl:template>

  <!-- ST.32 formulae -->

  <!-- With any other rule than a bar, CHF is a stack, such as the words around an arrow. -->
  <xsl:template match="CHF[CHFBR/@TYPE != 'BAR']">
    <xsl:text> </xsl:text><xsl:apply-templates/><xsl:text> </xsl:text>
  </xsl:template>

  <xsl:template match="CHFBR[@TYPE != 'BAR']">
    <xsl:text> </xsl:text>
    <xsl:if test="@TYPE = 'VEC'">→ </xsl:if>
    <xsl:if test="@TYPE = 'RVEC'">← </xsl:if>
    <xsl:apply-templates/>
  </xsl:template>

  <xsl:template match="FRAC | CHF">
    <xsl:call-template name="part-from">
      <xsl:with-param name="before" select="preceding-sibling::node()[1]"/>
    </xsl:call-template>
    <xsl:call-template name="operand">
      <xsl:with-param name="nodes" select="node()[not(self::OVER or self::CHFBR)]"/>
    </xsl:call-template>
    <xsl:text>/</xsl:text>
    <xsl:call-template name="operand">
      <xsl:with-param name="nodes" select="OVER | CHFBR"/>
    </xsl:call-template>
    <!-- Nor may what follows pass for part of the denominator. -->
    <xsl:variable name="next" select="following-sibling::node()[1][not(self::SUP or self::SUB)]"/>
    <xsl:if test="translate(substring($next, 1, 1), '.,;:)]}=+-−%', '')">
      <xsl:text> </xsl:text>
    </xsl:if>
  </xsl:template>

  <xsl:template match="SUP"><xsl:text>^</xsl:text><xsl:call-template name="operand"/></xsl:template>
  <xsl:template match="SUB"><xsl:text>_</xsl:text><xsl:call-template name="operand"/></xsl:template>

  <xsl:template match="FROM">
    <xsl:text>_</xsl:text><xsl:call-template name="operand"/>
  </xsl:template>

  <xsl:template match="TO"><xsl:text>^</xsl:text><xsl:call-template name="operand"/></xsl:template>
  <xsl:template match="OF"><xsl:text> </xsl:text><xsl:apply-templates/></xsl:template>
  <xsl:template match="SUM"><xsl:text>∑</xsl:text><xsl:apply-templates/></xsl:template>
  <xsl:template match="INTEGRAL"><xsl:text>∫</xsl:text><xsl:apply-templates/></xsl:template>
  <xsl:template match="PRODUCT"><xsl:text>∏</xsl:text><xsl:apply-templates/></xsl:template>

  <xsl:template match="SQRT | msqrt">
    <xsl:text>√</xsl:text><xsl:call-template name="operand"/>
  </xsl:template>

  <xsl:template match="SQUARE">
    <xsl:call-template name="operand"/><xsl:text>^2</xsl:text>
  </xsl:template>

  <!-- The degree comes first, and OF holds what it applies to. -->
  <xsl:template match="POWER | ROOT">
    <xsl:call-template name="operand">
      <xsl:with-param name="nodes" select="OF/node()"/>
    </xsl:call-template>
    <xsl:text>^</xsl:text>
    <xsl:if test="self::ROOT">(1/</xsl:if>
    <xsl:call-template name="operand">
      <xsl:with-param name="nodes" select="node()[not(self::OF)]"/>
    </xsl:call-template>
    <xsl:if test="self::ROOT">)</xsl:if>
  </xsl:template>

  <xsl:template match="FENCE">
    <xsl:variable name="pair">
      <xsl:choose>
        <!-- With either of these, TYPE is ignored (element 68). -->
        <xsl:when test="@OPEN or @CLOSE"/>
        <xsl:when test="@TYPE = 'BRACKET'">[]</xsl:when>
        <xsl:when test="@TYPE = 'BRACE'">{}</xsl:when>
        <xsl:when test="@TYPE = 'BAR'">||</xsl:when>
        <xsl:when test="@TYPE = 'ANGBRACK'">⟨⟩</xsl:when>
        <xsl:when test="@TYPE = 'SOLIDUS'">//</xsl:when>
        <xsl:when test="not(@TYPE = 'NONE')">()</xsl:when>
      </xsl:choose>
    </xsl:variable>
    <xsl:value-of select="concat(@OPEN, substring($pair, 1, 1))"/>
    <xsl:apply-templates/>
    <xsl:value-of select="concat(@CLOSE, substring($pair, 2))"/>
  </xsl:template>

  <xsl:template match="ABOVE"><xsl:text>, </xsl:text><xsl:apply-templates/></xsl:template>

  <xsl:template match="COL">
    <xsl:if test="preceding-sibling::COL[1]">; </xsl:if><xsl:apply-templates/>
  </xsl:template>

  <!-- The indices begin above, and each blank changes sides (element 60). -->
  <xsl:template match="TENSOR">
    <xsl:apply-templates/>
    <xsl:call-template name="indices">
      <xsl:with-param name="rest" select="normalize-space(@SUFFIX)"/>
      <xsl:with-param name="marks" select="substring('^_^', 1 + (@POSF = 'SUB'), 2)"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template name="indices">
    <xsl:param name="rest"/>
    <xsl:param name="marks"/>
    <xsl:param name="room" select="20"/>
    <xsl:if test="$rest">
      <xsl:value-of select="substring($marks, 1, 1)"/>
      <xsl:choose>
        <!-- The stack is finite, and an attribute is not. -->
        <xsl:when test="$room = 0 or not(contains($rest, ' '))">
          <xsl:value-of select="$rest"/>
        </xsl:when>
        <xsl:otherwise>
          <xsl:value-of select="substring-before($rest, ' ')"/>
          <xsl:call-template name="indices">
            <xsl:with-param name="rest" select="substring-after($rest, ' ')"/>
            <xsl:with-param name="marks" select="translate($marks, '^_', '_^')"/>
            <xsl:with-param name="room" select="$room - 1"/>
          </xsl:call-template>
        </xsl:otherwise>
      </xsl:choose>
    </xsl:if>
  </xsl:template>

  <!-- MathML, where the blanks between elements are only layout -->

  <xsl:template match="math | mrow | mstyle | mpadded | mmultiscripts | mtable">
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="mtr | mtd | mspace">
    <xsl:text> </xsl:text><xsl:apply-templates select="*"/>
  </xsl:template>

  <!-- The invisible operators: times, comma, function application, a fence's mate. -->
  <xsl:template match="mo">
    <xsl:value-of select="translate(normalize-space(), '&#x2062;&#x2063;&#x2061;&#x200B;', ' ,')"/>
  </xsl:template>

  <xsl:template match="mphantom | annotation | annotation-xml"/>

  <xsl:template match="mfrac | msup | msub | msubsup | munder | mover | munderover | mroot">
    <xsl:variable name="marks">
      <xsl:choose>
        <xsl:when test="self::mfrac">/</xsl:when>
        <xsl:when test="self::msup or self::mover or self::mroot">^</xsl:when>
        <xsl:otherwise>_^</xsl:otherwise>
      </xsl:choose>
    </xsl:variable>
    <xsl:if test="self::mfrac">
      <xsl:call-template name="part-from">
        <xsl:with-param name="before" select="preceding-sibling::*[1][self::mn]"/>
      </xsl:call-template>
    </xsl:if>
    <xsl:variable name="root" select="boolean(self::mroot)"/>
    <xsl:for-each select="*">
      <xsl:value-of select="substring($marks, position() - 1, 1)"/>
      <xsl:if test="$root and position() = 2">(1/</xsl:if>
      <xsl:call-template name="operand"><xsl:with-param name="nodes" select="."/></xsl:call-template>
    </xsl:for-each>
    <xsl:if test="$root">)</xsl:if>
  </xsl:template>

  <xsl:template match="mfenced">
    <xsl:value-of select="concat(@open, substring('(', 1, not(@open)))"/>
    <xsl:for-each select="*">
      <xsl:if test="position() > 1">,</xsl:if><xsl:apply-templates select="."/>
    </xsl:for-each>
    <xsl:value-of select="concat(@close, substring(')', 1, not(@close)))"/>
  </xsl:template>

  <!-- Run together, one and a half would read as 11/2. -->
  <xsl:template name="part-from">
    <xsl:param name="before"/>
    <xsl:if test="number(substring($before, string-length($before))) >= 0">
      <xsl:text> </xsl:text>
    </xsl:if>
  </xsl:template>

  <!-- In brackets, unless it is one symbol, word or number, or has brackets already. -->
  <xsl:template name="operand">
    <xsl:param name="nodes" select="node()"/>
    <xsl:variable name="raw"><xsl:apply-templates select="$nodes"/></xsl:variable>
    <xsl:variable name="text" select="normalize-space($raw)"/>
    <xsl:choose>
      <xsl:when test="string-length($text) = 1
                      or translate($text, ' +-−±·×*/=,^_', '') = $text
                      or (starts-with($text, '(') and substring-after($text, ')') = '')">
        <xsl:value-of select="$text"/>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="concat('(', $text, ')')"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
