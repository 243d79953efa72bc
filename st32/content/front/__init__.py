"""The front page, as typed values."""
