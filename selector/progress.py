"""How a long job says how far it is."""

from collections.abc import Callable

Progress = Callable[[str, float], None]  # a stage, and the fraction of it that is done


def no_progress(stage: str, fraction: float) -> None:
    """For callers that show none."""
