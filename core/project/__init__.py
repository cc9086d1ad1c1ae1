"""The user's project as one immutable value, and its edits."""
