"""The folders that ship beside the code."""

from pathlib import Path


def bundled(folder: str) -> Path:
    """Locate `migrations` or `catalog_seed`. A checkout holds them at its top, a wheel inside the package."""
    package = Path(__file__).parent
    packed = package / "_bundled" / folder
    return packed if packed.is_dir() else package.parent / folder
