"""The site library, examples, icon and offline help."""

from pathlib import Path

FOLDER = Path(__file__).parent
