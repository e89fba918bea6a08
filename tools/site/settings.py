"""The folders that the build uses, and the [site] section of settings.ini."""

from configparser import ConfigParser
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ROOT / "nbs"
STAGE = ROOT / "_proc"
SITE = ROOT / "_docs"
CACHE = ROOT / ".site_cache"


class BuildError(Exception):
    """The site cannot be built. The message says why."""


def setting(name: str) -> str:
    parser = ConfigParser()
    parser.read(ROOT / "settings.ini", encoding="utf-8")
    return parser["site"][name]
