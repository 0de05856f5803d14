"""`dsge-widgets links`: addresses that open each lesson of a repository on Binder or a hub."""

import re
from dataclasses import dataclass
from urllib.parse import quote, urlencode, urlsplit

from . import CommandError
from .course import contents

BINDER = "https://mybinder.org"
BADGES = "https://img.shields.io/badge"
FOLDER = "lessons"


@dataclass(frozen=True)
class Repository:
    """A public git repository, at a branch or tag, or else at its default branch."""

    url: str
    ref: str | None = None

    @classmethod
    def parse(cls, address: str, ref: str | None = None) -> "Repository":
        """Read an address as it is copied from a browser or from `git remote -v`."""
        if over_ssh := re.fullmatch(r"(?:ssh://)?git@([\w.-]+)[:/](.+)", address):
            address = "https://{}/{}".format(*over_ssh.groups())
        site, path = _web_address(address, "https://github.com/OWNER/REPOSITORY")
        shape = r"/.+"
        if site in ("https://github.com", "https://gitlab.com"):
            path, *page = re.split(r"(?:/-)?/tree/", path, maxsplit=1)
            path, ref = path.removesuffix(".git"), ref or next(iter(page), None)
            shape = r"(/[\w.-]+){2}" if "github" in site else r"(/\w[\w.-]*){2,}"
        if not re.fullmatch(shape, path):
            raise CommandError(f"`{address}` is not the address of a repository's front page.")
        return cls(site + path, ref)

    @property
    def name(self) -> str:
        return self.url.rpartition("/")[2].removesuffix(".git")

    def on_binder(self, binder: str, route: str) -> str:
        """The link that builds this repository and then opens `route` of its Jupyter server."""
        _, _, host, path = self.url.split("/", 3)
        source = {
            "github.com": f"gh/{path}",
            "gitlab.com": f"gl/{quote(path, safe='')}",
        }.get(host, f"git/{quote(self.url, safe='')}")
        ref = quote(self.ref or "HEAD", safe="")
        return f"{binder}/v2/{source}/{ref}?{urlencode({'urlpath': route})}"

    def pull(self, notebook: str) -> str:
        """The route at which nbgitpuller merges this repository in and opens a notebook."""
        query = {
            "repo": self.url,
            "targetpath": self.name,
            "urlpath": f"lab/tree/{self.name}/{notebook}",
        }
        return "git-pull?" + urlencode(query | ({"branch": self.ref} if self.ref else {}))


def link_table(repository: Repository, hub: str | None = None, binder: str = BINDER) -> str:
    """A Markdown table with a row of badges for each lesson.

    With no hub, the nbgitpuller links pull into a session on Binder.
    """
    binder = binder_address(binder)
    if hub is not None:
        # The address bar of a hub's own pages ends in /hub/home or /hub/login.
        hub = re.sub(
            r"(?<!/)/hub(/\w+)?$", "", "".join(_web_address(hub, "https://hub.example.edu"))
        )
    rows = ["| Lesson | Voila | JupyterLab | nbgitpuller |", "| --- | --- | --- | --- |"]
    for lesson in contents():
        notebook = f"{FOLDER}/{lesson.file}"
        pull = repository.pull(notebook)
        pulled = f"{hub}/hub/user-redirect/{pull}" if hub else repository.on_binder(binder, pull)
        page = repository.on_binder(binder, f"voila/render/{notebook}")
        cells = [
            lesson.title.replace("|", r"\|"),
            "" if lesson.is_lab else _badge("Binder", "Voila", page),
            _badge("Binder", "JupyterLab", repository.on_binder(binder, f"lab/tree/{notebook}")),
            _badge("JupyterHub" if hub else "Binder", "nbgitpuller", pulled),
        ]
        rows.append(f"| {' | '.join(cells)} |")
    return "\n".join(rows)


def binder_address(address: str) -> str:
    return "".join(_web_address(address, BINDER))


def _badge(service: str, route: str, link: str) -> str:
    return f"[![{route} on {service}]({BADGES}/{service}-{route}-0072b2)]({link})"


def _web_address(address: str, example: str) -> tuple[str, str]:
    """The site and the path of an http(s) address, without a closing slash."""
    try:
        parts = urlsplit(address.strip())
    except ValueError:
        parts = urlsplit("")
    if parts.username is not None:
        raise CommandError("Leave the user name and password out: the links are for publishing.")
    if parts.scheme not in ("http", "https") or not re.fullmatch(r"[\w.:\[\]-]+", parts.netloc):
        raise CommandError(f"`{address}` is not a web address such as {example}.")
    site = f"{parts.scheme}://{parts.netloc.lower()}"
    site = re.sub(r"^https?://(?:www\.)?(git(?:hub|lab)\.com)$", r"https://\1", site)
    return site, quote(parts.path.rstrip("/"), safe="/%")
