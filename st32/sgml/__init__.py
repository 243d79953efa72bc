"""Turns SGML into validated XML, driven by a DTD. It knows nothing of patents.

SGML lets a document leave out the tags that its DTD makes obvious, so it cannot be read without a
grammar. ``normaliser.Normalised`` is the way in, and a document takes these steps.

1. **Bytes to text.** ``decoding`` finds the codec, with ``codepages`` and ``national_codecs``.
   ``twice_encoded`` and ``card_images`` undo the damage of a transfer. The caller does this step.
2. **The grammar.** ``prolog`` reads the DOCTYPE. ``schemas`` settles which DTDs apply, ``external``
   and ``catalog`` find their files, and ``dtd`` and ``declarations`` read them into a ``grammar``,
   whose content models are the automata of ``models``. ``context`` holds the result.
3. **Text to XML.** The ``lexer`` cuts the text into tokens, with ``start_tags``, ``attributes`` and
   ``entities``. The ``engine`` has ISO 8879's rules, as a pure function from the stack of open
   elements and a token to the XML to write and the next stack. Since it is pure, the ``cache`` can
   remember its answers, and a valid document is converted by table look-ups alone. At anything that
   the cache cannot take, the ``parser`` goes token by token, and hands back as soon as it can.
   ``sgml_input`` runs these.
4. **Faults.** Where the engine refuses a token, ``repairs`` finds the cheapest way on. If there
   were faults, ``corrections`` then tries whether a mistyped tag explains them, and parses again.
   Neither drops or invents text, and each reports what it did as one of the ``faults``.
5. **A second opinion.** lxml validates the tree against the DTD that ``xml_dtd`` derives from the
   same grammar. ``tree_checks`` adds what only a whole tree shows, such as a repeated id. A caller
   that wants only the bytes can do without this step where it could add no fault (``trees``).

A document that is well-formed XML skips steps 3 and 4: ``xml_input`` reads it, and ``tree_checks``
reports its faults without repairing them. ``positions`` turns offsets into lines and columns,
``limits`` bounds depth and entity expansion, and ``audit`` checks on request that no text was lost.
"""
