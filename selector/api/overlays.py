"""What was read from each chart, over its original."""

from pathlib import Path

from selector.errors import SelectorError
from selector.files import FilePath, file_stem, user_path, write_bytes
from selector.importing.charts.documents import page_picture
from selector.importing.charts.findings import place_of
from selector.importing.formats.drawings import PAGE
from selector.importing.records.collector import Reading
from selector.progress import Progress
from selector.reports.charts.overlay import overlay_png


def write_overlays(found: Reading, folder: FilePath, progress: Progress) -> list[Path]:
    try:
        user_path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SelectorError(f"{folder}: cannot be made a folder ({error.strerror}); name another") from None
    paths, taken = [], set[str]()
    for done, (source, tracing) in enumerate(found.charts, 1):
        if tracing:
            picture = page_picture(source.name, source.load(), tracing.page, tracing.turn)
            title = ", ".join(
                [place_of(source.name, tracing), *(f"{name} {text}" for name, text in tracing.details.items())]
            )
            stem = file_stem(
                Path(source.name).stem[:30] + f"-page-{tracing.page}" * bool(tracing.page) + "-overlay", taken
            )
            paths.append(user_path(folder) / f"{stem}.png")
            write_bytes(paths[-1], overlay_png(picture, PAGE, title, tracing))
        progress("Drawing overlays", done / len(found.charts))
    return paths
