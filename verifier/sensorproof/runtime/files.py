"""Write a user's file whole or not at all."""

import os
import secrets
from pathlib import Path

from sensorproof.model.errors import InputError


def require_writable(path: Path) -> None:
    """Fail before the work, not after it."""
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a directory")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: the directory {path.parent} does not exist")


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """A reader sees the old file or the new one. Devices and pipes are written in place."""
    data = content.encode() if isinstance(content, str) else content
    require_writable(Path(path))
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)
            return
        try:
            with scratch.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
