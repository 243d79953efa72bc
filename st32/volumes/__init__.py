"""The jobs on volumes as such: inspect, unpack and pack."""
