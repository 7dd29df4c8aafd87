"""Wind tables, from the command line to the planet. tests/client has the many forms of text."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter

from support import SMALL, pixels, run

ROWS = [(-70, 36.5), (-20, -12), (0, 90.25), (65, 5)]
PROFILE = [{"latitude": latitude, "speed": speed} for latitude, speed in ROWS]


def read(server, path, *options):
    """The jets, and what was said on stderr."""
    result = run("recipe", "--server", server.address, "--winds-from", path, *options)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)["gas_giant"]["jets"], result.stderr


def write_table(titles, rows):
    Path("w.csv").write_text("\n".join([titles, *(",".join(map(str, row)) for row in rows)]))
    return "w.csv"


def test_says_what_it_read_and_flags_replace_each_guess(server):
    rows = [(90 - latitude, 1, -3.6 * speed) for latitude, speed in ROWS]
    jets, said = read(server, write_table("angle,u,other", rows), "--winds-columns", "angle,3",
                      "--winds-unit", "km/h westward", "--winds-latitude", "colatitude",
                      "--winds-decimal", "point", "--winds-in", "columns")
    assert jets["profile"] == PROFILE
    assert said == ('gasworks: w.csv: read column 1 ("angle") as colatitude in degrees, and '
                    'column 3 ("other") as km/h westward: 4 latitudes from 70 S to 65 N, with a '
                    "peak of 90.25 m/s at 0\n")
    assert "needs --winds-from" in server.fail(2, "recipe", "--winds-unit", "km/h")


def test_planetographic_latitude_follows_the_bodys_oblateness(server):
    write_table("planetographic latitude,u", ROWS)
    for options, oblateness in ((("--preset", "saturn@1"), 0.098),
                                (("--set", "body.oblateness=0.3"), 0.3)):
        jets, said = read(server, "w.csv", *options)
        centric = np.radians([sample["latitude"] for sample in jets["profile"]])
        # The normal of the ellipse, where a ray from its centre meets it.
        normal = np.arctan2(np.sin(centric) / (1 - oblateness)**2, np.cos(centric))
        assert np.degrees(normal) == pytest.approx([row[0] for row in ROWS], abs=1e-3)
        assert f"oblateness of {oblateness}" in said


def test_presets_winds_stay_where_the_table_has_none(server):
    Path("p.json").write_text(json.dumps({"gas_giant": {
        "resolution": 48, "spin_up": 1, "eddies": {"speed": 0}, "jets": {"speed": 80}}}))

    def wind(*options):
        result = run("render", "p.json", "--server", server.address, *options, "--map", "flow",
                     "--width", 360, "-o", "wind.png")
        assert result.returncode == 0, result.stderr
        return pixels("wind.png")[:, 0, 0], result.stderr

    preset, _ = wind()
    whole, _ = wind("--winds-from", write_table("lat,u", [(-80, 80), (80, 80)]))
    part, said = wind("--winds-from", write_table("lat,u", [(-80, 80), (-20, 80)]))
    assert "the preset's winds stay north of 20 S" in said
    north, south = slice(10, 104), slice(113, 170)
    assert np.abs(part - preset)[north].max() <= 2 and np.abs(part - whole)[south].max() <= 2
    assert min(np.abs(preset - whole)[side].max() for side in (north, south)) > 50


def test_live_session_takes_a_partial_table_and_then_a_whole_one(server, session):
    for rows, extent in ((ROWS[1:3], [-20, 0]), (ROWS, [-90, 90])):
        result = run("session", "set", session, "--server", server.address, "--json",
                     "--winds-from", write_table("lat,u", rows))
        jets = json.loads(result.stdout)["recipe"]["gas_giant"]["jets"]
        assert [jets["profile_south"], jets["profile_north"]] == extent
        assert len(jets["profile"]) == len(rows)


def test_workbook_is_read_from_its_one_sheet_of_winds(server):
    def save(*names):
        with xlsxwriter.Workbook("w.xlsx") as book:
            about = book.add_worksheet("About")
            about.write_row(0, 0, [2019, 7])
            about.write_row(1, 0, [2020, 9])
            for scale, name in enumerate(names, 1):
                sheet = book.add_worksheet(name)
                sheet.merge_range("B1:D1", "Winds", book.add_format())
                sheet.write("B3", "Latitude")
                sheet.write_rich_string("D3", book.add_format({"italic": True}), "u", " (km/h)")
                for row, (latitude, speed) in enumerate(ROWS, 3):
                    sheet.write(row, 1, latitude)
                    sheet.write_formula(row, 3, f"=3.6*{speed}", None, 3.6 * speed * scale)

    save("Jets")
    jets, said = read(server, "w.xlsx")
    assert jets["profile"] == PROFILE and 'sheet "Jets"' in said
    save("Jets", "Doubled")
    assert '"Jets" or "Doubled"' in server.fail(2, "recipe", "--winds-from", "w.xlsx")
    assert read(server, "w.xlsx", "--winds-sheet", "doubled")[0]["profile"][0]["speed"] == 73


def test_workbook_may_show_its_unit_in_a_number_format_but_must_hold_results(server):
    for formulas in (False, True):
        with xlsxwriter.Workbook(f"{formulas}.xlsx") as book:
            sheet, style = book.add_worksheet(), book.add_format({"num_format": '0.0" km/h"'})
            for row, (latitude, speed) in enumerate(ROWS):
                sheet.write(row, 0, latitude)
                sheet.write(row, 1, f"=3.6*{speed}" if formulas else 3.6 * speed, style)
    assert read(server, "False.xlsx")[0]["profile"] == PROFILE
    assert "if they are formulas" in server.fail(2, "recipe", "--winds-from", "True.xlsx")


def open_document(rows):
    with zipfile.ZipFile("w.ods", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("content.xml", '<office:document-content><table:table table:name="A">'
                         + "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
                         + "</table:table></office:document-content>")
    return "w.ods"


def cell(value, repeats=1, shown="as shown"):
    return (f'<table:table-cell table:number-columns-repeated="{repeats}" office:value="{value}">'
            f"<text:p>{value and shown}</text:p></table:table-cell>")


def test_open_document_is_read_by_its_values(server):
    rows = [cell("", 2) + cell(latitude) + cell(3.6 * speed, shown="1 km/h") + cell("", 16000)
            for latitude, speed in ROWS]
    assert read(server, open_document(rows))[0]["profile"] == PROFILE


@pytest.mark.parametrize("row", [lambda: " " * (65 << 20), lambda: cell("", 2**31) + cell(1)])
def test_small_workbook_cannot_expand_without_limit(server, row):
    path = open_document([row()])
    assert Path(path).stat().st_size < 100_000
    assert "over 64 MiB or" in server.fail(2, "recipe", *SMALL, "--winds-from", path)
