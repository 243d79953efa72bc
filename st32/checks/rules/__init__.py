"""The built-in rules, a subject to a module. Each module lists its own in ``RULES``.

A rule takes a ``Document`` and yields a ``Finding`` for each fault. It reads the values that
``content`` has worked out, and knows nothing of lines or severities.
"""
