"""Formulae. Presentation MathML is their one form, from which every output is made.

`mathml` converts ST.32's formula markup to it, and `content_markup` converts content MathML. The
page and ST.36 carry the result, and `linear` writes it as one line of plain text.
"""
