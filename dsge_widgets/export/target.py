"""The folder that receives the site, and the record of which files in it are the export's."""

import json
from collections.abc import Iterable, Mapping
from hashlib import sha256
from pathlib import Path

from ..errors import quoted
from ..serving import CommandError

RECORD = ".dsge-widgets-export.json"


class Target:
    """A file is the export's own only while its content is what an export wrote."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._record = folder, folder / RECORD
        self._hashes: dict[str, str] = {}
        if folder.exists() and not folder.is_dir():
            raise CommandError(f"{folder} is a file. Name a folder for the site.")
        if self._record.exists() or self._record.is_symlink():
            try:
                self._hashes = dict(json.loads(self._record.read_bytes())["sha256"])
            except (OSError, ValueError, LookupError, TypeError):
                message = f"{self._record} is not an export's record. Remove it, or choose another"
                raise CommandError(f"{message} folder.") from None

    def _is_ours(self, name: str) -> bool:
        path = self.folder / name
        is_inside = path.resolve() == self.folder.resolve() / name and not Path(name).is_absolute()
        return is_inside and path.is_file() and _hash(path.read_bytes()) == self._hashes.get(name)

    def _obstacle(self, name: str) -> str | None:
        path = self.folder / name
        parent = path.parent
        if parent != self.folder and (parent.is_symlink() or parent.is_file()):
            return parent.name
        return name if (path.exists() or path.is_symlink()) and not self._is_ours(name) else None

    def check(self, names: Iterable[str]) -> None:
        if taken := dict.fromkeys(filter(None, map(self._obstacle, names))):
            raise CommandError(
                f"The export would write over {quoted(taken)} in {self.folder}, which it did not "
                "make, or which has been changed since. Nothing was written. Move what is yours, "
                "or choose another folder."
            )

    def write(self, files: Mapping[str, bytes]) -> None:
        """Also removes what an earlier export wrote and this one has not, such as a lesson."""
        self.check(files)
        hashes = {name: self._hashes[name] for name in self._hashes if self._is_ours(name)}
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            try:
                for name in hashes.keys() - files.keys():
                    (self.folder / name).unlink()
                    del hashes[name]
                for name, content in files.items():
                    (self.folder / name).parent.mkdir(exist_ok=True)
                    (self.folder / name).write_bytes(content)
                    hashes[name] = _hash(content)
            finally:
                self._record.write_text(json.dumps({"sha256": hashes}, indent=1), encoding="utf-8")
        except OSError as error:
            raise CommandError(f"Cannot write the site in {self.folder}: {error}") from None


def _hash(content: bytes) -> str:
    return sha256(content).hexdigest()
