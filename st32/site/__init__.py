"""The site around the documents' pages."""
