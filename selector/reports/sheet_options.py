"""What a sheet says besides the selection, and the name and version of the record that it carries."""

from selector.text.options import Option

ATTACHMENT = "selection.json"
FORMAT_VERSION = 1

SHEET = "The sheet"
SHEET_OPTIONS = (
    Option("project", "text", "The project's name.", SHEET),
    Option("tag", "text", "The pump's tag, such as P-101.", SHEET),
    Option("service", "text", "What the pump is for.", SHEET),
    Option("author", "text", "Who issues the sheet.", SHEET),
    Option("date", "text", "The date to print; by default today's.", SHEET),
    Option("paper", "text", "By default Letter for US units, else A4.", SHEET, choices=("a4", "letter")),
)
