<?xml version="1.0" encoding="UTF-8"?>
<!--
  Walks the elements of either dialect for text.py, which finishes the result.

  A carriage return ends a line, since a parsed document holds none. Unicode's non-characters
  mark the rest: U+FDD2 and U+FDD3 are the gaps of notation.py, and U+FDE0 to U+FDE7 bracket
  what highlights.py writes out. The functions in the namespace st32 are in text.py.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:st32="st32">
  <xsl:output method="text" encoding="UTF-8"/>

  <!-- The names of an office's own paragraphs and claims, each between blanks. -->
  <xsl:param name="blocks"/>

  <!-- Which child of the root to walk, counting from 1; with 0, the root itself. -->
  <xsl:param name="child" select="0"/>

  <!-- Whether to write only the claims in that element, each with a U+FDD1 after it. -->
  <xsl:param name="claims" select="false()"/>

  <xsl:template match="/">
    <xsl:variable name="element" select="*[$child = 0] | */*[number($child)]"/>
    <xsl:for-each select="$element[$claims]/descendant::CLM">
      <xsl:apply-templates select="."/><xsl:text>&#xFDD1;</xsl:text>
    </xsl:for-each>
    <xsl:apply-templates select="$element[not($claims)]"/>
  </xsl:template>

  <!-- An element that has no template is looked through. Among blocks, it is one itself. -->
  <xsl:template match="*">
    <xsl:choose>
      <xsl:when test="contains($blocks, concat(' ', name(), ' '))">
        <xsl:call-template name="own-block"/>
      </xsl:when>
      <xsl:when test="st32:stands_apart(.)"><xsl:call-template name="unknown-block"/></xsl:when>
      <xsl:otherwise>
        <xsl:text>&#xFDD3;</xsl:text><xsl:apply-templates/><xsl:text>&#xFDD7;</xsl:text>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- These two have names so that paragraphs.xsl can replace them. -->
  <xsl:template name="own-block"><xsl:call-template name="unknown-block"/></xsl:template>
  <xsl:template name="unknown-block">
    <xsl:text>&#13;</xsl:text><xsl:apply-templates/><xsl:text>&#13;</xsl:text>
  </xsl:template>

  <xsl:template match="PTEXT | STEXT | HIL | B | I | U | BAI | HAN | LTL | BOLD | ITALIC
                       | ULINE | DULINE | SMALLCAPS | CLREF | FGREF | CHG | BCHG | ECHG | DEL-S
                       | DEL-E | INS-S | INS-E | F[PTEXT | math] | TABLE-US | TABLE-CALS
                       | tgroup | thead | tbody | tfoot | colspec | spanspec | IMG | MATH-US
                       | MATHEMATICA | CHEM-US | CHEMCDX | CHEMMOL | DNUM | DATE | CTRY | KIND">
    <xsl:apply-templates/>
  </xsl:template>

  <!-- Blocks -->

  <xsl:template match="P | PC | H | LI | DL | OL | SL | UL | TAB | TTI | ELE | PARA | CLM | CLMSTEP
                       | CWU | title | row | S-2 | S200 | S400 | S-2-XI | BTEXT | CL | LST | RELAPP
                       | GOVINT | BRFSUM | DRWDESC | DETDESC | SDOBI | SDOAB | SDODE | SDOCL
                       | SDODR | SDOSR | SDOCR | table | CWU/TABLE-US | CWU/MATH-US | CWU/CHEM-US
                       | CWU/SEQLST-US">
    <xsl:text>&#13;</xsl:text><xsl:apply-templates/><xsl:text>&#13;</xsl:text>
  </xsl:template>

  <!-- A term and its definition share a line. -->
  <xsl:template match="DT">
    <xsl:text>&#13;</xsl:text><xsl:apply-templates/>
  </xsl:template>

  <xsl:template match="BR | ROW"><xsl:text>&#13;</xsl:text><xsl:apply-templates/></xsl:template>

  <xsl:template match="DD | CEL | TCH | TSH | TSB | entry | entrytbl | FOO | FOR | EMI | BREAK
                       | ALTMATH | MATHML">
    <xsl:text> </xsl:text><xsl:apply-templates/><xsl:text> </xsl:text>
  </xsl:template>

  <!-- Subheadings that follow headings are a second line. -->
  <xsl:template match="TSH[preceding-sibling::*[1][self::TCH]]">
    <xsl:text>&#13;</xsl:text><xsl:apply-templates/><xsl:text> </xsl:text>
  </xsl:template>

  <!-- A formula or a table in a USPTO paragraph is a block, but a reissue's marks are not. -->
  <xsl:template match="CWU[DEL-S | DEL-E | INS-S | INS-E]"><xsl:apply-templates/></xsl:template>

  <!-- The USPTO's text is all in PDAT: blanks around that are only indentation. -->
  <xsl:template match="PTEXT/text() | STEXT/text() | HIL/text() | BOLD/text() | ITALIC/text()
                       | ULINE/text() | DULINE/text() | SMALLCAPS/text() | CLREF/text()
                       | FGREF/text() | SB[PDAT]/text() | SP[PDAT]/text()">
    <xsl:if test="normalize-space()"><xsl:value-of select="."/></xsl:if>
  </xsl:template>

  <!-- In a mode of its own, the text of PDAT is not tried against each of those patterns. -->
  <xsl:template match="PDAT"><xsl:apply-templates mode="data"/></xsl:template>
  <xsl:template match="*" mode="data"><xsl:apply-templates select="."/></xsl:template>

  <!-- These may stand inside a word, but part two numbers. -->
  <xsl:template match="DP | PCL | PLN | TXF | RTI | GAI | BIOSEQ | LSTREF | PAREF | SEQREF | TBLREF">
    <xsl:text>&#xFDD3;</xsl:text><xsl:apply-templates/><xsl:text>&#xFDD3;</xsl:text>
  </xsl:template>

  <!-- A character that came as an image. -->
  <xsl:template match="CUSTOM-CHARACTER | EMI[@TI = 'FF'] | GAI[not(normalize-space())]">
    <xsl:text>&#xFFFD;</xsl:text><xsl:apply-templates/>
  </xsl:template>

  <!-- What these stand for is elsewhere in the document, where only text.py can look. -->
  <xsl:template match="CRF | DFREF | EMR">
    <xsl:value-of select="concat('&#xFDD8;', name(), ' ', @REFID | @ID, '&#xFDD8;')"/>
    <xsl:apply-templates/>
  </xsl:template>

  <!-- Highlights that carry meaning -->

  <xsl:template match="SB">&#xFDE0;<xsl:apply-templates/>&#xFDE7;</xsl:template>
  <xsl:template match="SP">&#xFDE1;<xsl:apply-templates/>&#xFDE7;</xsl:template>
  <xsl:template match="SUP">&#xFDE2;^&#xFDE6;<xsl:apply-templates/>&#xFDE7;</xsl:template>
  <xsl:template match="SUB">&#xFDE2;_&#xFDE6;<xsl:apply-templates/>&#xFDE7;</xsl:template>

  <!-- The sign of a footnote is no exponent. -->
  <xsl:template match="FOR/SP | FOR/SB" priority="1"><xsl:apply-templates/></xsl:template>

  <!-- In a formula, "ai" must not stand for both a product and a subscript. -->
  <xsl:template match="F/PTEXT/HIL/SB | F/PTEXT/HIL/*/HIL/SB">
    <xsl:text>&#xFDE2;index&#xFDE6;</xsl:text><xsl:apply-templates/><xsl:text>&#xFDE7;</xsl:text>
  </xsl:template>

  <xsl:template match="SB[@POS = 'PRE' or @POS = 'MID'] | SP[@POS = 'PRE' or @POS = 'MID']
                       | O | U[@TYPE != 'BAR'] | FLA | CHF">
    <xsl:variable name="second" select="FLAC | CHFBR"/>
    <xsl:value-of select="concat('&#xFDE2;', name(), ' ', (. | $second)/@POS, ' ',
                                 (. | $second)/@TYPE, ' ', @STYLE, '&#xFDE6;')"/>
    <xsl:apply-templates/><xsl:text>&#xFDE7;</xsl:text>
  </xsl:template>

  <xsl:template match="FLA/FLAC | CHF/CHFBR">&#xFDE6;<xsl:apply-templates/></xsl:template>

  <!-- Formulae -->

  <xsl:template match="F | math | FRAC | SQRT | ROOT | SQUARE | POWER | PLEX | SUM | PRODUCT
                       | INTEGRAL | FENCE | VEC | TENSOR | MATRIX | PILE | OV | BOX">
    <xsl:value-of select="concat('&#xFDD3;', st32:linear(.), '&#xFDD3;')"/>
  </xsl:template>

  <xsl:template match="DF">
    <xsl:value-of select="concat(' ', st32:linear(.), ' ', st32:formula_number(.), ' ')"/>
  </xsl:template>

  <xsl:template match="CHE">
    <xsl:text>&#xFDD3;</xsl:text><xsl:apply-templates/><xsl:text>&#xFDD3;</xsl:text>
    <xsl:if test="normalize-space(@NUM)">
      <xsl:value-of select="concat(' ', st32:formula_number(.), '&#xFDD2;')"/>
    </xsl:if>
  </xsl:template>

  <xsl:template match="DFG | CHR">
    <xsl:text>&#13;</xsl:text><xsl:apply-templates/>
    <xsl:value-of select="concat(' ', st32:formula_number(.), '&#13;')"/>
  </xsl:template>

  <!-- Data in running text: a blank between one field and the next. -->

  <xsl:template match="CIT | ARTCIT | BOOKCIT | DBASECIT | B830 | SEQ-LST-OLD | SEQ-LST-NEW
                       | B561 | B562">
    <xsl:text>&#xFDD3;</xsl:text><xsl:apply-templates mode="fields"/><xsl:text>&#xFDD3;</xsl:text>
  </xsl:template>

  <!-- A patent is cited by its country, number and kind, which the DTD has in another order. -->
  <xsl:template match="B561[count(DNUM) = 1 and count(CTRY) &lt; 2 and count(KIND) &lt; 2]">
    <xsl:apply-templates select="CTRY"/><xsl:text> </xsl:text>
    <xsl:apply-templates select="DNUM"/><xsl:text> </xsl:text>
    <xsl:apply-templates select="KIND"/><xsl:text> </xsl:text>
    <xsl:apply-templates mode="fields"
                         select="node()[not(self::CTRY or self::DNUM or self::KIND)]"/>
  </xsl:template>

  <xsl:template match="*" mode="fields">
    <xsl:if test="preceding-sibling::node()[1]"><xsl:text> </xsl:text></xsl:if>
    <xsl:apply-templates mode="fields"/><xsl:text>&#xFDD2;</xsl:text>
  </xsl:template>

  <xsl:template mode="fields"
                match="PDAT | STEXT | PTEXT | HIL | B | I | O | U | SB | SP | BAI | HAN | CHF | FLA
                       | CHG | BCHG | ECHG | F | DF | CHE | BR | EMI | CRF | DFREF | DP | PCL | PLN">
    <xsl:apply-templates select="."/>
  </xsl:template>
</xsl:stylesheet>
