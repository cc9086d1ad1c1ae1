"""Measured and hindcast records, and their readers."""
