"""Both checkers reject exactly the lines marked "rejected" in the programs under typing/.

They also pass the simulation examples, and reject each mix-up of the two vehicles. A checker takes
seconds to read NumPy and the library, so each gets all of these in one run.
"""

import ast
import inspect
import json
import os
import re
import sys
from pathlib import Path

import pytest

from rotations import Attitude, EulerAngles

from .examples.test_checked import PATHS as EXAMPLES
from .examples.test_two_vehicles import EXAMPLE as TWO_VEHICLES
from .examples.test_two_vehicles import MIX_UPS
from .support import CLASSES, ROOT, run_python

PROGRAMS = ROOT / "tests" / "typing"


def program():
    parts = {path.stem: path.read_text(encoding="utf-8") for path in sorted(PROGRAMS.glob("*.txt"))}
    first, each_class = parts.pop("frames"), parts.pop("each_class")
    classes = (each_class.replace("CLASS", cls.__name__) for cls in [Attitude, *CLASSES])
    return "\n".join([first, *classes, *parts.values()])


def mix_ups():
    marked = (f"{line}  # rejected" for line in MIX_UPS)
    return "\n".join([TWO_VEHICLES.read_text(encoding="utf-8"), *marked])


def mypy(folder, paths):
    """The report, and the file and line of each error."""
    # The source has its own check, and its errors vary with NumPy's stubs.
    options = ["--strict", "--follow-imports=silent", "--cache-dir", os.devnull]
    report = run_python("-m", "mypy", *options, *paths).stdout
    assert f"(checked {len(paths)} source files)" in report, report
    errors = re.findall(r"(?m)^(.+?)(?::(\d+))?: error", report)
    return report, {(Path(file).name, int(line or 0)) for file, line in errors}


def pyright(folder, paths):
    """As `mypy`, but in an example even a warning counts."""
    (folder / "pyrightconfig.json").write_text(json.dumps({"extraPaths": [str(ROOT)]}))
    options = ["--outputjson", "--pythonpath", sys.executable, "-p", folder]
    report = json.loads(run_python("-m", "pyright", *options, *paths).stdout)
    assert report["summary"]["filesAnalyzed"] == len(paths)
    return report, {
        (Path(each["file"]).name, each["range"]["start"]["line"] + 1)
        for each in report["generalDiagnostics"]
        if each["severity"] == "error" or Path(each["file"]).name in {p.name for p in EXAMPLES}
    }


@pytest.mark.parametrize("checker", [mypy, pyright])
def test_only_wrong_frames_fail_to_type_check(checker, tmp_path, monkeypatch):
    monkeypatch.setenv("PYRIGHT_PYTHON_IGNORE_WARNINGS", "1")  # Or it looks for a newer release.
    written = {tmp_path / "program.py": program(), tmp_path / "mix_ups.py": mix_ups()}
    for path, source in written.items():
        path.write_text(f"# pyright: reportUnusedExpression=false\n{source}", encoding="utf-8")
    lines = {
        (path.name, number): line
        for path in written
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
    }
    marked = {place for place, line in lines.items() if line.endswith("# rejected")}
    report, rejected = checker(tmp_path, [*written, *EXAMPLES])
    assert not [(place, lines.get(place)) for place in sorted(rejected ^ marked)], report


def test_the_restated_signatures_are_alike_and_true():
    stub = ast.parse(
        (ROOT / "rotations" / "_attitudes" / "signatures.pyi").read_text(encoding="utf-8")
    )
    blocks = [node for node in stub.body if getattr(node, "name", "").endswith("Signatures")]
    assert len(blocks) == len(CLASSES)
    assert len({ast.unparse(b).replace(b.name.removesuffix("Signatures"), "") for b in blocks}) == 1
    for method in (node for node in blocks[0].body if isinstance(node, ast.FunctionDef)):
        # Attitude's own _of takes any fields, so it is held to the one that spells them out.
        real = inspect.getattr_static(
            EulerAngles if method.name == "_new" else Attitude, method.name
        )
        names = [argument.arg for argument in method.args.args + method.args.kwonlyargs]
        true = list(inspect.signature(getattr(real, "__func__", real)).parameters)
        if true[-1] == "frames":  # Each overload of from_dict spells out those that it takes.
            true[-1:] = ["source", "target"] if method.args.kwonlyargs else []
        assert names == true
