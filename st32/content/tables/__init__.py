"""Tables. `layout` puts their cells on a `grid`, and `faults` says what did not fit."""
