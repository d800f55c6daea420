"""Our figures beside each paper's, for the tests and for docs/methods/validation.md."""
