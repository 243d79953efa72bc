"""Tables of both models, laid out on one grid."""
