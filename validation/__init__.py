"""Our figures beside each paper's. The tests and docs/validation.md both come from here."""
