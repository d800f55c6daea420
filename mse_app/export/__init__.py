"""Files that leave the dashboard: pictures, spreadsheets and reports."""
