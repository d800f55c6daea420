"""What a room has made: the document, and the database that keeps it."""
