"""`seacontour sites`"""

import argparse

from app.commands.common import add_json, show
from core.files.site_file import library

HELP = "List the library's sites."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    sites = library()
    if arguments.json:
        fields = ("name", "state_hours", "source")
        show({key: {f: getattr(site, f) for f in fields} for key, site in sites.items()}, True)
        return
    key_width, name_width = max(map(len, sites)), max(len(site.name) for site in sites.values())
    for key, site in sites.items():
        print(f"{key:{key_width}}  {site.name:{name_width}}  {site.state_hours:g} h  {site.source}")
