"""Seacontour for scripts. The manual's page on scripting shows how to use it.

This file is installed as `seacontour`. The launcher goes first, so that a script's own `core` or
`app` is not taken for ours.
"""

import _seacontour_launcher  # noqa: F401

from app.reporting import write_report as write_report
from core import __version__ as __version__
from core.scripting import *  # noqa: F403
