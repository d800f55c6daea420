"""The dashboard, its queue and its command line. Nothing here is a public Python API."""
