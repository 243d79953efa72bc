"""Corrects mistyped tags in the source text, where ``repairs`` could only work around them.

A mistyped tag often shows some way from the mistake: ``B>`` is sound text, and the parser meets a
fault only at ``</B>``. So corrections are made after a first parse, and only if that found faults.

1. ``delimiters`` and ``names`` search the text near the faults for *suspects*: a tag that has lost
   its ``<``, ``>`` or ``/``, a misspelt name, a lost start tag. Each suspect comes with the
   ``edits`` that would correct it. ``evidence`` holds what the searches consult.
2. ``trials`` parses the document again with each edit, and keeps one that removes faults and causes
   none. What is left is read by the ordinary repairs.

Offsets then refer to the corrected text, and ``edits`` maps them back to the source.
"""
