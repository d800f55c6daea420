"""Tables, as pure functions of results. Pages, spreadsheets and reports all show the same ones."""
