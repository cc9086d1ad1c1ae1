"""The base of every value that is stored: immutable, hashable and checked when it is made."""

from functools import cache
from typing import Annotated, get_args, get_origin, get_type_hints

import msgspec
from msgspec.structs import replace

from core.parameters import Declaration, check

__all__ = ["Frozen", "declared", "replace"]


class Frozen(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """Fields annotated with a declaration are checked against it, also by `replace` and on load.

    A subclass with rules of its own extends `__post_init__` and raises `InputError`.
    """

    def __post_init__(self) -> None:
        for name, declaration in declared(type(self)).items():
            check(declaration, getattr(self, name), name)


@cache
def declared(kind: type) -> dict[str, Declaration]:
    """The declared fields of a frozen value, in order."""
    return {
        name: extra
        for name, hint in get_type_hints(kind, include_extras=True).items()
        if get_origin(hint) is Annotated
        for extra in get_args(hint)[1:]
        if isinstance(extra, Declaration)
    }
