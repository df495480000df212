"""One name means one thing, so that a search for it finds that thing."""

import ast
from collections import Counter

from support import ROOT


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name
        for file in (ROOT / "calrunner").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.ClassDef)
    )
    assert len(names) > 200
    assert [name for name, count in names.items() if count > 1] == []
