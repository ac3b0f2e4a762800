"""The folders' order, and the seams between modules."""

import ast
import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "sage_stanley"
#: Each may import only from those before it.
ORDER = ["_storage", "support", "automata", "algebra", "recurrences", "asymptotics", "reading", "formulas"]
ORDER += ["series", "enumeration", "kernel", "derivation", "display", "families", "paper"]
#: What the package must call in Sage and Python, although the names are private.
FOREIGN = {"_replace", "_nth_root_series", "_exp_series", "_set_extra_kwds", "_extra_kwds", "_getframe", "_descr"}
MODULES = sorted(path for path in PACKAGE.glob("*/*.py"))


def imported(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def wrong_imports(folder, source):
    names = (name.split(".") for name in imported(ast.parse(source)))
    allowed = ORDER[: ORDER.index(folder) + 1]
    return [".".join(name) for name in names if name[0] == "sage_stanley" and "".join(name[1:2]) not in allowed]


def test_imports_point_one_way():
    assert {str(path): found for path in MODULES if (found := wrong_imports(path.parent.name, path.read_text()))} == {}


@pytest.mark.parametrize("source", ["from sage_stanley.kernel import solver", "def f():\n import sage_stanley"])
def test_a_wrong_import_is_noticed(source):
    assert wrong_imports("algebra", source)


def test_no_module_reaches_into_the_objects_of_another():
    reaching = []
    for path in MODULES:
        source = path.read_text()
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Attribute) and re.fullmatch(r"_[a-z]\w*[^_]", node.attr):
                is_own = ast.unparse(node.value) in ("self", "cls", "super()")
                is_defined = re.search(
                    rf"def {node.attr}\(|self\.{node.attr}\b|^    {node.attr}:", source, re.MULTILINE
                )
                if not (is_own or is_defined or node.attr in FOREIGN):
                    reaching.append(f"{path.name}: {ast.unparse(node)}")
    assert reaching == []


def test_each_folder_has_its_tests():
    assert all(list((PACKAGE.parent / "tests" / path.parent.name).glob("test_*.py")) for path in MODULES)


def repeated_by_a_condition(source):
    def is_condition(node):
        return isinstance(node, (ast.Compare, ast.BoolOp)) or ast.unparse(node).startswith(("bool(", "not "))

    nodes = ast.walk(ast.parse(source))
    products = (node for node in nodes if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult))
    return [
        ast.unparse(node)
        for node in products
        if re.match(r"f?['\"]|\[", ast.unparse(node.left)) and is_condition(node.right)
    ]


def test_no_text_or_list_is_multiplied_by_a_condition():
    assert len(repeated_by_a_condition("[x] * bool(y), f'{x}' * (y > 1), 'U' * k, 2 * (y > 1)")) == 2
    assert [found for path in MODULES for found in repeated_by_a_condition(path.read_text())] == []
