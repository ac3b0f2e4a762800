"""Reading and writing lists of terms."""

import pytest
from sage.all import ZZ

from sage_stanley import read_terms, write_b_file

TERMS = [1, -1, 20, 5]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    "text",
    [
        "0 1\n1 -1\n2 20\n3 5\n",
        "# by G\u00f6del\r\n\r\n5\t1\r\n6\t\u22121\r\n7\t20 # note\r\n8\t+5\r\n\r\n",
        "-1, 1\r0, -1\r1, 20\r2, 5",
        "1, -1, 20, 5, ...",
        "[1, -1,\n 20, 5]",
        "{1; -1; 20; 5}",
        "1\n-1\n20\n5\n",
        "1, -1,\n20, 5",
        "0,1,\n1,-1,\n2,20,\n3,5,\n",
        "[(0, 1),\n (1, -1),\n (2, 20),\n (3, 5)]",
    ],
)
def test_forms(tmp_path, text, encoding):
    (tmp_path / "terms").write_bytes(text.encode(encoding))
    assert read_terms(tmp_path / "terms") == TERMS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# a\n0 1\n1 1\n3 5\n", "line 4: the index is 3, but 2"),
        ("0 1\n1 x\n", "line 2: 'x' is not an integer"),
        ("0 1\n1 1\n2\n", "line 3: expected an index and a term"),
        ("0 1\n1 2.5\n", "line 2"),
        ("1, 2,, 4", "line 1: a number is missing"),
        ("1\n1,024\n", "line 2"),
        ("1\n12\n1,234\n16,796\n7\n9\n", "line 3"),
        ("1\n(9)\n4\n", "line 2: brackets"),
        ("0,1\n1,(9)\n", "line 2: there are brackets"),
        ("1\n#N/A\n4\n", "line 2: '#N/A'"),
        ("# nothing\n", "no numbers"),
    ],
)
def test_errors_name_the_line(tmp_path, text, message):
    (tmp_path / "terms").write_text(text)
    with pytest.raises(ValueError, match=message):
        read_terms(tmp_path / "terms")


def test_writing(tmp_path):
    path = tmp_path / "b.txt"
    write_b_file(path, [7**9000, ZZ(-3)], offset=2)
    assert path.read_bytes().endswith(b"\n3 -3\n")
    assert read_terms(str(path)) == [7**9000, -3]
    before = path.read_bytes()
    with pytest.raises(TypeError, match="index 1"):
        write_b_file(path, [1, 2.5])
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]
    with pytest.raises(FileNotFoundError, match=r"missing/b\.txt"):
        write_b_file(tmp_path / "missing" / "b.txt", [1])
