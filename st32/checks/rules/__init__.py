"""The rules, a subject to a module."""
