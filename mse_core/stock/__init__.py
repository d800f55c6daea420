"""What a fishery is: validated descriptions, and the built-in stocks."""
