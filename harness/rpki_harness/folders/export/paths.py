"""Which paths git can check out on Linux, macOS and Windows alike."""

import re
import unicodedata
from collections.abc import Iterable

LONGEST_PATH = 160
"""Windows allows 259 characters. The rest is for the folder that the user puts these in."""

_FORBIDDEN = re.compile(r'[<>:"\\|?*\x00-\x1f]|[. ]$|^$')
_RESERVED = re.compile(
    r"(con|prn|aux|nul|conin\$|conout\$|com[0-9]|lpt[0-9]) *(\..*)?|\.git.*|git~1", re.IGNORECASE
)


def unportable(paths: Iterable[str], folders: Iterable[str] = ()) -> str:
    """Why some system cannot have files at these relative paths, and these folders, or else ""."""
    files = set(paths)
    spellings: dict[str, str] = {}
    for path in sorted(files):
        if len(path) > LONGEST_PATH:
            return "a path is too long for Windows"
        parts = path.split("/")
        for depth, name in enumerate(parts, 1):
            whole = "/".join(parts[:depth])
            if _FORBIDDEN.search(name) or _RESERVED.fullmatch(name):
                return "a name is not allowed on Windows, or by git"
            if unicodedata.normalize("NFD", name) != name:
                return "macOS would spell a name differently"
            if spellings.setdefault(whole.casefold(), whole) != whole:
                return "two names differ only in case, which macOS and Windows ignore"
            if whole != path and whole in files:
                return "one name is that of both a file and a folder"
    if any(folder.casefold() not in spellings for folder in folders):
        return "a folder is empty, and git would not keep it"
    return ""
