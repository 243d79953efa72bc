"""ST.32's formula markup, as MathML."""
