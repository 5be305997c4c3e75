"""PDFs written operator by operator, for what no plotting library would write.

The chart runs to 100 m³/h and 50 m, and its curve is H = shut-off - 0.002 Q².
"""

import io

from pypdf import PdfWriter
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    NameObject,
    RectangleObject,
    TextStringObject,
)


def place(flow, head):
    return f"{100 + 4 * flow:.2f} {400 + 6 * head:.2f}"


def text(words, x, y, size=9, matrix="1 0 0 1"):
    return f"BT /F1 {size} Tf {matrix} {x} {y} Tm ({words}) Tj ET"


def curve(shut_off=40):
    points = [place(flow, shut_off - 0.002 * flow**2) for flow in range(0, 91, 3)]
    return f"q 0 0 0.8 RG 1.5 w {points[0]} m {' l '.join(points[1:])} l S Q"


def axes(title="GX 50-160, 2900 rpm"):
    parts = [text(title, 100, 730, 14), text("Q [m3/h]", 280, 368), text("H [m]", 65, 530, matrix="0 1 -1 0"), "0.4 w"]
    for flow in range(0, 101, 10):
        parts += [f"{place(flow, 0)} m {place(flow, 50)} l S", text(flow, 100 + 4 * flow - 2.5 * len(str(flow)), 386)]
    for head in range(0, 51, 10):
        parts += [f"{place(0, head)} m {place(100, head)} l S", text(head, 95 - 5 * len(str(head)), 397 + 6 * head)]
    return " ".join(parts)


def _named(**entries):
    return DictionaryObject({NameObject(f"/{key}"): value for key, value in entries.items()})


def pdf(*operators, width=595, crop=None):
    """What stands between `/OC /Off BDC` and `EMC` is on a layer that is switched off."""
    writer = PdfWriter()
    page = writer.add_blank_page(width, 842)
    layer = writer._add_object(_named(Type=NameObject("/OCG"), Name=TextStringObject("Old")))
    layers = _named(OCGs=ArrayObject([layer]), D=_named(OFF=ArrayObject([layer])))
    writer.root_object[NameObject("/OCProperties")] = layers
    font = _named(Type=NameObject("/Font"), Subtype=NameObject("/Type1"), BaseFont=NameObject("/Helvetica"))
    page[NameObject("/Resources")] = _named(Font=_named(F1=font), Properties=_named(Off=layer))
    content = DecodedStreamObject()
    content.set_data(" ".join(operators).encode("latin-1"))
    page[NameObject("/Contents")] = writer._add_object(content)
    if crop:
        page.cropbox = RectangleObject(crop)
    writer.write(data := io.BytesIO())
    return data.getvalue()
