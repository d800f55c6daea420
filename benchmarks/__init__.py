"""Measurements for docs/reference/performance.md. Run them with `make bench` and `make load`."""
