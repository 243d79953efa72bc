"""Finds the documents in any input, without parsing them: one text and its images each.

``walk`` goes through files, folders, archives and discs in the natural ``order``, and tells each
file by its first bytes (``kinds``). A text is cut into its documents by ``splitting``, and a
volume gives up its own through ``volumes``. Either way the result is a ``Source``, which can be
sent to another process. There ``loose`` finds the image files of a text that had no volume.

Whatever is met and gives no document becomes a ``Notice``: ``unread`` judges a file that could not
be read, ``strays`` the images that have no text, and ``twins`` a grant that comes in two forms.
"""
