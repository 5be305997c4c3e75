"""The table on a page of a PDF, from where its words stand."""

from collections import Counter
from collections.abc import Sequence

from selector.importing.formats.drawings import Word
from selector.importing.formats.tables import Cell, Table, is_number

_LEAST_ROWS = 3


def printed_table(file: str, page: int, phrases: Sequence[Word]) -> Table | None:
    """The rows of numbers give the columns, and every other phrase goes to the column that it stands over."""
    lines = lines_of([each for each in phrases if not each.turned])
    numeric = [line for line in lines if len(line) > 1 and 2 * sum(is_number(each.text) for each in line) > len(line)]
    shapes = Counter((len(line), round(line[-1].box.x / line[-1].size / 3)) for line in numeric)
    if max(shapes.values(), default=0) < (_LEAST_ROWS if len(numeric) < 12 else len(numeric) / 5):
        return None  # the dimensions of a drawing lie anywhere
    columns: list[list[float]] = []
    for box in sorted(each.box for line in numeric for each in line if len(each.text) < 30):
        if columns and box.left < columns[-1][1]:
            columns[-1][1] = max(columns[-1][1], box.right)
        else:
            columns.append([box.left, box.right])
    rows: list[list[Cell]] = []
    for above, line in zip([[], *lines], lines):
        cells = [""] * len(columns)
        for word in line:
            at = min(range(len(columns)), key=lambda at: max(columns[at][0] - word.box.x, word.box.x - columns[at][1]))
            cells[at] = f"{cells[at]} {word.text}".strip()
        wrapped = all(len(each) > 1 and not any(is_number(word.text) for word in each) for each in (above, line))
        if wrapped and line[0].box.y - above[0].box.y < 2 * line[0].size:  # a header of two lines
            rows[-1] = [f"{first} {second}".strip() for first, second in zip(rows[-1], cells)]
        else:
            rows.append(list(cells))
    return Table(file, None, "a table in a PDF", None, enumerate(rows, 1), page=page)


def lines_of(phrases: list[Word]) -> list[list[Word]]:
    lines: list[list[Word]] = []
    for word in sorted(phrases, key=lambda word: word.box.y):
        if not lines or word.box.y - lines[-1][0].box.y > 0.5 * word.size:
            lines.append([])
        lines[-1].append(word)
    return [sorted(line, key=lambda word: word.box.left) for line in lines]
