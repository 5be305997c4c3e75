"""A file that a form sends, pastes or carries along."""

import base64
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Request, Response
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from selector.errors import OptionError
from selector.files import MEGABYTE, Source
from selector.text.options import Option
from selector.web.guards import LARGEST_BODY, LARGEST_UPLOAD, TOO_LARGE
from selector.web.pages import page


@dataclass(frozen=True)
class Upload:
    fields: dict[str, str]
    name: str
    data: bytes

    @property
    def carried(self) -> dict[str, str]:
        """The fields in which the next form sends it again."""
        return {"name": self.name, "data": base64.b64encode(self.data).decode()} if self.data else {}

    @property
    def source(self) -> Source:
        if not self.data:
            raise OptionError("file", "choose a file that is not empty")
        tracings = self.fields.get("tracings", "")
        read_pages = self.fields.get("traced_pages", "") if tracings else None
        return Source(self.name, lambda: self.data, tracings=tracings, read_pages=read_pages)


async def _upload(request: Request) -> Upload:
    async with request.form(max_files=1, max_fields=400, max_part_size=LARGEST_BODY) as form:
        fields = {name: value for name, value in form.items() if isinstance(value, str)}
        fields["column"] = "\n".join(each for each in form.getlist("column") if isinstance(each, str) and each)
        pasted = fields.pop("pasted", "")
        file, name, carried = form.get("file"), fields.pop("name", ""), fields.pop("data", "")
        if isinstance(file, UploadFile) and file.filename:
            name, data = file.filename, await file.read()
        elif pasted.strip():
            name, data = "pasted.tsv", pasted.encode(errors="replace")
        else:
            try:
                data = base64.b64decode(carried)
            except ValueError:
                raise OptionError("file", "was damaged on the way; upload it again") from None
    if carried and carried != base64.b64encode(data).decode():
        fields["column"] = fields["tracings"] = fields["shown_chart"] = ""  # they were made for another file
    if len(data) > LARGEST_UPLOAD:
        raise HTTPException(413, TOO_LARGE)
    # The name is only a label: nothing is ever opened by it.
    return Upload(fields, "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1]))[-200:] or "upload", data)


Uploaded = Annotated[Upload, Depends(_upload)]


async def _posted(request: Request) -> dict[str, str]:
    async with request.form(max_files=0, max_fields=400) as form:
        return {name: value for name, value in form.items() if isinstance(value, str)}


Posted = Annotated[dict[str, str], Depends(_posted)]


def allow_write(request: Request, fields: Mapping[str, str]) -> None:
    """A wrong token is an error of its field, so that the form comes back with all that was typed."""
    try:
        request.app.state.access.require_token(request.headers, fields.get("token", ""))
    except HTTPException as refusal:
        raise OptionError("token", refusal.detail.removeprefix("token: ")) from None


def status_of(error: OptionError) -> int:
    return 403 if error.option == "token" else 200  # the page itself is sound


WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def upload_form(
    request: Request, template: str, fields: Sequence[Option], status: int = 200, **context: Any
) -> Response:
    empty: dict[str, Any] = {"values": {}, "error": None, "preview": None, "stored": None}
    context |= {"fields": fields, "megabytes": LARGEST_UPLOAD // MEGABYTE}
    return page(request, template, status, **empty | context)
