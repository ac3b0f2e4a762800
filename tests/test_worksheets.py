"""The worksheets are stored without output; the manual runs them."""

import json
from pathlib import Path

DOC = Path(__file__).parents[1] / "doc"


def test_worksheets_have_no_output_and_are_in_the_manual():
    worksheets = sorted(DOC.glob("*.ipynb"))
    assert worksheets
    for path in worksheets:
        assert not any(cell.get("outputs") for cell in json.loads(path.read_text(encoding="utf-8"))["cells"])
        assert f"   {path.stem}\n" in (DOC / "index.rst").read_text(encoding="utf-8")
