"""The mathematics and file formats of Seacontour, free of Qt."""

__version__ = "1.0.0"
