"""Finds the source files from which a module can take code, so that an edit to any of them is noticed.

Parsing each file would slow every start, so import statements are found by a pattern. It may find too many, as in a
docstring, which costs at worst a needless compilation. It does not see `importlib`, so kernels must not be loaded so.
"""

import functools
import hashlib
import importlib.machinery
import importlib.util
import re
from pathlib import Path
from typing import NamedTuple

PACKAGE = "machines"

_CONTINUATION = re.compile(r"\\\r?\n")
# The word `import` and its names: in brackets, with any comments among them, or up to the end of the statement.
_IMPORT = re.compile(r"import\b(?=[ \t]*(\((?:[^)#]|#.*+)*+\)|[^\n;#]*))")
# What stands before that word in a statement, which begins a line or follows a semicolon or a colon.
_LEAD = re.compile(r"(?:^|[;:])\s*(?:from\b([\w.\s]+))?$")
_COMMENT = re.compile(r"#.*")


class _Import(NamedTuple):
    module: str  # as it is written, with the leading dots of a relative import
    names: tuple[str, ...] = ()  # those that a `from` takes out of it


class _Source(NamedTuple):
    digest: bytes
    imports: list[_Import]


def _find_imports(text: str) -> list[_Import]:
    text = _CONTINUATION.sub(" ", text)
    imports = []
    for match in _IMPORT.finditer(text):
        line_start = text.rfind("\n", 0, match.start()) + 1
        lead = _LEAD.search(text[line_start : match.start()])
        if not lead:
            continue
        items = _COMMENT.sub("", match[1]).strip("()").split(",")
        names = tuple(item.split()[0] for item in items if item.strip())  # without any `as`
        if lead[1]:
            imports.append(_Import("".join(lead[1].split()), names))
        else:
            imports += [_Import(name) for name in names]
    return imports


@functools.cache
def _read(path: Path, saved_ns: int, size: int) -> _Source:
    """Read a source. Its time and size are arguments so that it is read again after an edit."""
    data = path.read_bytes()
    return _Source(hashlib.sha256(data).digest(), _find_imports(data.decode("utf-8-sig")))


def _locate(module: str, root: Path) -> Path | None:
    """Return a module's source, or None for a package that has no `__init__`. Raise ImportError if there is neither."""
    stem = module.replace(".", "/")
    for name in (f"{stem}/__init__.py", f"{stem}.py"):
        if (path := root / name).is_file():
            return path
    folder = root / stem
    if folder.is_dir() and not any(folder.glob("__init__.*")):
        return None
    raise ImportError(f"the source of {module} is not in {root}, so its compiled kernels could be stale", name=module)


def _submodules(package: str, names: tuple[str, ...], root: Path) -> list[str]:
    """Return those of the names taken from `package` that are modules, with or without their source."""
    folder = root / package.replace(".", "/")
    suffixes = tuple(importlib.machinery.all_suffixes())
    present = {
        path.name.partition(".")[0] for path in folder.iterdir() if path.name.endswith(suffixes) or path.is_dir()
    }
    present -= {"", "__init__", "__pycache__"}
    return [f"{package}.{name}" for name in present if name in names or "*" in names]


def source_digests(module: str, root: Path) -> dict[str, bytes]:
    """Return a hash for `module` and for each of our modules that it imports, however indirectly.

    The packages that hold them count too, since an `__init__.py` can pass on another module's code.
    """
    ours = (PACKAGE, module.partition(".")[0])
    locate = functools.cache(lambda name: _locate(name, root))
    digests = {}
    pending, seen = [module], set()
    while pending:
        name = pending.pop()
        if not name or name in seen:
            continue
        seen.add(name)
        parent = name.rpartition(".")[0]
        pending.append(parent)
        if not (path := locate(name)):
            continue
        status = path.stat()
        source = _read(path, status.st_mtime_ns, status.st_size)
        digests[name] = source.digest
        package = name if _is_package(path) else parent
        for statement in source.imports:
            imported = importlib.util.resolve_name(statement.module, package)
            if imported.partition(".")[0] in ours:
                pending.append(imported)
                if statement.names and _is_package(locate(imported)):
                    pending += _submodules(imported, statement.names, root)
    return digests


def _is_package(source: Path | None) -> bool:
    return source is None or source.name == "__init__.py"
