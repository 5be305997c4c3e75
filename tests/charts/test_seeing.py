"""Only what a reader sees is read, from any file that a viewer opens, and nothing leaves the machine."""

import io
import os
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image, ImageOps, PngImagePlugin
from pytest import approx

import selector
from selector.importing.formats.pictures import open_picture
from tests.charts.drawn import head_chart, saved
from tests.charts.scoring import given
from tests.charts.test_documents import assert_is_pump_a, read_chart
from tests.charts.written import axes, curve, pdf, text
from tests.helpers import codes

WHITE_BOX = "q 1 g 60 360 460 360 re f Q"


def only_curve(data):
    ((own,),) = (pump.curves for pump in read_chart(data).pumps)
    return given(own, 1) * [[3600], [1]]


def test_a_curve_ends_where_it_is_clipped():
    flow, head = only_curve(pdf(axes(), "q 100 400 240 300 re W n", curve(), "Q"))
    assert flow[-1] == approx(60, abs=0.3) and head == approx(40 - 0.002 * flow**2, abs=0.03)


def test_a_curve_ends_where_it_is_painted_over():
    flow, _ = only_curve(pdf(curve(), "q 1 g 340 401 200 290 re f Q", axes()))
    assert flow[-1] == approx(60, abs=0.3)


@pytest.mark.parametrize(
    "operators",
    [(axes(), curve(), "/OC /Off BDC", curve(48), "EMC"), (curve(48), WHITE_BOX, axes(), curve())],
    ids=["on a layer that is off", "under a white box"],
)
def test_an_old_curve_that_does_not_show(operators):
    assert only_curve(pdf(*operators))[1][0] == approx(40, abs=0.03)


@pytest.mark.parametrize(
    "hidden",
    [
        f"/OC /Off BDC {text('1450 rpm', 405, 675)} EMC",
        f"q 0 0 9 9 re W n {text('1450 rpm', 100, 730)} Q",
        f"{text('1450 rpm', 100, 730)} q 1 g 90 720 300 30 re f Q",
    ],
)
def test_text_that_does_not_show(hidden):
    assert [each.speed_rpm for pump in read_chart(pdf(hidden, axes(), curve())).pumps for each in pump.curves] == [2900]


def test_the_half_of_a_spread_that_is_cropped_away(tmp_path, sqlite):
    other_half = "q 1 0 0 1 595 0 cm", axes("GX 80-200, 2900 rpm"), curve(30), "Q"
    (path := tmp_path / "x.pdf").write_bytes(pdf(axes(), curve(), *other_half, width=1190, crop=(0, 0, 595, 842)))
    result = selector.import_files(sqlite, path, manufacturer="Generic", overlay=tmp_path / "seen")
    assert [change["model"] for change in result.changes] == ["GX 50-160"] and len(result.overlays) == 1


def test_invisible_text_is_a_scanners_and_must_be_checked():
    found = read_chart(pdf("q 3 Tr", axes("GX 50-160, 1450 rpm, impeller 340 mm"), "Q", curve()))
    assert found.pumps[0].curves[0].speed_rpm == 1450 and codes(found.log.findings) == ["check_overlay"]


def test_a_pdf_whose_header_comes_late():
    assert_is_pump_a(read_chart(b" " * 301 + saved(head_chart())).pumps[0])


def as_file(picture, kind="PNG", **how):
    picture.save(data := io.BytesIO(), kind, **how)
    return data.getvalue()


@pytest.fixture(scope="module")
def picture():
    return Image.open(io.BytesIO(saved(head_chart(), "png"))).convert("RGB")


def test_pictures_with_odd_notes_open_upright(picture):
    notes = PngImagePlugin.PngInfo()
    notes.add_itxt("XML:com.adobe.xmp", "x" * 1_200_000, zip=True)
    # Turned by a quarter, and with a resolution that is text where a fraction belongs.
    tags = b"\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00" + b"\x01\x1a\x00\x02\x00\x00\x00\x03ab\x00\x00"
    exif = b"Exif\x00\x00MM\x00*\x00\x00\x00\x08\x00\x02" + tags + bytes(4)
    for data in (as_file(picture, pnginfo=notes), as_file(picture.rotate(90, expand=True), "JPEG", exif=exif)):
        assert np.abs(np.asarray(open_picture("x", data), float) - np.asarray(picture)).mean() < 3


def in_strips(picture):
    """A page as a scanner writes it: several pictures, one under another."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 6))
    for at, strip in enumerate(np.array_split(np.asarray(picture), 8)):
        figure.add_axes((0, 1 - (at + 1) / 8, 1, 1 / 8), frame_on=False, xticks=[], yticks=[])
        figure.axes[-1].imshow(strip, aspect="auto", interpolation="none")
    return saved(figure)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changed",
    [
        lambda picture: as_file(picture, "WEBP", quality=90),
        lambda picture: as_file(picture.rotate(90, expand=True)),
        lambda picture: as_file(picture.rotate(-90, expand=True), "PDF", quality=90),
        lambda picture: as_file(ImageOps.invert(picture)),
        in_strips,
    ],
    ids=["webp", "sideways", "sideways scan", "dark", "strips"],
)
def test_pictures_as_they_come(picture, changed):
    assert_is_pump_a(read_chart(changed(picture)).pumps[0], within_m=0.3)


@pytest.mark.slow
def test_ocr_writes_nothing_at_home_and_opens_no_connection(picture, tmp_path):
    (home := tmp_path / "empty").mkdir()
    (path := tmp_path / "chart.png").write_bytes(as_file(picture))
    program = """
import os, sys
def watch(event, arguments):
    assert event not in ("socket.connect", "socket.getaddrinfo"), event
    if event == "import" and arguments[0] == "onnxruntime":
        assert os.environ["ORT_DISABLE_TELEMETRY"] == "1"
sys.addaudithook(watch)
import selector
print(selector.import_files(sys.argv[2], sys.argv[1], manufacturer="Generic", dry_run=True).pumps)
"""
    kept = {name: value for name, value in os.environ.items() if not name.startswith(("ORT_", "XDG_"))}
    command = [sys.executable, "-c", program, path, tmp_path / "pumps.db"]
    done = subprocess.run(command, env=kept | {"HOME": str(home)}, capture_output=True, text=True)
    assert (done.stdout, list(home.iterdir())) == ("1\n", []), done.stderr
