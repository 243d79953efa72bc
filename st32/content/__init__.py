"""What a document's XML says, read once for every output."""
