"""The import dialog, and the report on how a record was read."""
