"""The options of a schedule, apart from its code so that the command line starts without the readers."""

from dataclasses import replace

from selector.importing.options import DECIMAL, ENCODING
from selector.reports.sheet_options import SHEET_OPTIONS
from selector.selection.options import SELECT_OPTIONS
from selector.text.options import Option

# Given for the whole schedule, they hold for each row that does not say otherwise.
SCHEDULE_OPTIONS: tuple[Option, ...] = (
    *(
        replace(option, default="3") if option.name == "limit" else option
        for option in SELECT_OPTIONS
        if option.name not in ("flow", "head")
    ),
    *(option for option in SHEET_OPTIONS if option.name not in ("tag", "service")),
    DECIMAL,
    ENCODING,
)
