"""The project tree and the parameter panels."""
