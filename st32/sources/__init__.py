"""Finds the documents in any input, without parsing them: one text and its images each.

``walk`` goes through files, folders, archives and discs in the natural ``order``, and tells each
file by its first bytes (``kinds``). A text is cut at the ``boundaries`` of its documents, by
``splitting`` or, if it is large, by workers in ``windows``. A volume gives up its documents through
``volumes``. Either way the result is a ``Source``, which another process can read from its
``ranges`` in the file. There ``loose`` finds the image files of a text that had no volume.

Whatever is met and gives no document becomes a ``Notice``: ``unread`` judges a file that could not
be read, ``strays`` the images that have no text, and ``twins`` a grant that comes in two forms.
"""
