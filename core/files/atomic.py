"""Writing a file so that a failure leaves the old one whole."""

import errno
import os
import secrets
import shutil
import stat
from contextlib import suppress
from pathlib import Path

from core.errors import InputError

_NO_PERMISSION = "the file or its folder is read-only, or the file is open in another program"
_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "the disk quota is used up",
    errno.EROFS: "the disk is read-only",
    errno.ENOENT: "its folder does not exist",
    errno.EISDIR: "it is a folder",
    errno.EACCES: _NO_PERMISSION,
    errno.EPERM: _NO_PERMISSION,
}


def _refuse_protected(path: Path) -> None:
    """Replacing a file needs only the folder's permission, so respect the file's own here."""
    if not path.stat().st_mode & stat.S_IWUSR:
        raise InputError(f"Could not write {path.name}: the file is read-only.")
    for lock in (f".~lock.{path.name}#", f"~${path.name}"):
        if path.with_name(lock).exists():
            raise InputError(
                f"Could not write {path.name}: it is open in a spreadsheet program (its lock file "
                f"is {lock}). Close it there, or choose another name."
            )


def write_atomically(path: Path, data: bytes) -> None:
    temporary = None
    try:
        if path.is_char_device() or path.is_fifo():
            path.write_bytes(data)
            return
        target = path.resolve()
        if target.exists():
            _refuse_protected(target)
        temporary = target.parent / f".seacontour-{secrets.token_hex(6)}.tmp"
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0, error.strerror or str(error))
        raise InputError(f"Could not write {path.name}: {cause}. Nothing was changed.") from error
    finally:
        if temporary is not None:
            with suppress(OSError):
                temporary.unlink()
