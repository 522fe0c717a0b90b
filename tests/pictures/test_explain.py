import itertools
import re
from xml.etree import ElementTree

import numpy as np
import pytest

from rotations import (
    DCM,
    AngularVelocity,
    AttitudeHistory,
    EulerAngles,
    FrameGraph,
    Vector,
    explain,
)
from rotations.frames import NED, Body

from ..support import close, every_sequence, single_axis


def links(*pairs):
    return [DCM.random(rng=i, source=a, target=b) for i, (a, b) in enumerate(pairs)]


def test_a_right_chain():
    c_to_d, b_to_c, a_to_b = links("cd", "bc", "ab")
    shown = str(explain(c_to_d, b_to_c, a_to_b))
    assert re.findall(r"takes (.) to (.)", shown) == [("a", "b"), ("b", "c"), ("c", "d")]
    assert re.findall(r"(.) cancels:", shown) == ["b", "c"]
    assert shown.endswith(str(c_to_d @ b_to_c @ a_to_b).replace("\n", "\n  "))
    assert "breaks" not in shown


def test_what_cancels_or_breaks_stands_side_by_side():
    right, broken = explain(*links("cd", "bc", "ab")), explain(*links("cd", "bc", "ax"))
    assert ": C^{d}_{c} C^{c}_{b} C^{b}_{a} = C^{d}_{a}\n" in str(right)
    assert ": C^{d}_{c} C^{c}_{b} C^{x}_{a}\n" in str(broken)
    assert "(A -> B) is C^{B}_{A}" in str(right)
    assert marked_indices(right) == "^d _c- ^c- _b- ^b- _a ^d _a"
    assert marked_indices(broken) == "^d _c- ^c- _b! ^x! _a"
    assert right._repr_html_().count("line-through") == 4


def marked_indices(explanation):
    """Each index of the chain, with - if it is struck out and ! if it is bold."""
    chain = ElementTree.fromstring(explanation._repr_html_())[1]
    marks = {None: "", "span": "-", "b": "!"}
    return " ".join(
        "^_"[":sub" in index.get("style")]
        + "".join(index.itertext())
        + marks[next((inner.tag for inner in index), None)]
        for index in chain.iter("span")
        if "vertical-align" in index.get("style")
    )


@pytest.mark.parametrize(
    "chain", [["ab", "bc", "cd"], ["ab", "bc", "ca"], ["ab", "bc", "cb", "bd"]]
)
def test_every_scrambled_chain_gets_a_fix_that_runs(chain):
    for order, flips in itertools.product(
        itertools.permutations(chain), itertools.product((1, -1), repeat=len(chain))
    ):
        pairs = [pair[::flip] for pair, flip in zip(order, flips, strict=True)]
        shown = str(explain(*links(*pairs)))
        breaks = sum(left[0] != right[1] for left, right in itertools.pairwise(pairs))
        assert shown.count("breaks here") == breaks
        fixes = re.findall(r"  (.*) gives (.) -> (.)\.", shown)
        assert len(fixes) == 2 * bool(breaks)
        for formula, *ends in fixes:
            assert sorted(map("".join, re.findall(r"(.) -> (.)", formula))) == sorted(pairs)
            code = re.sub(r"\((.) -> (.)\)", r"DCM.identity(source='\1', target='\2')", formula)
            assert [eval(code).source, eval(code).target] == ends
        if breaks and -1 not in flips:
            assert "~" not in fixes[0][0]


def test_chains_that_no_order_fixes():
    assert "(d -> a) between factors 1 and 2" in str(explain(*links("ab", "cd")))
    assert "No order or inversion" in str(explain(*links("ab", "ac", "ad")))
    assert "No order or inversion" in str(explain(*links("ab", "ba", "cd")))
    assert "differ only by case" in str(explain(*links("Bc", "ab")))
    assert "Tag the untagged one" in str(explain(*links("bc"), DCM.identity()))


@every_sequence
def test_euler_angles_show_their_three_matrices(sequence):
    angles = [0.3, -0.5, 2.0]
    shown = str(explain(EulerAngles(angles, f"intrinsic {sequence}", source="A", target="B")))
    *steps, whole = np.loadtxt(re.findall(r"\[(.*)\]", shown)).reshape(4, 3, 3)
    close(steps, list(map(single_axis, sequence, angles)), 1e-6)
    close(whole, steps[2] @ steps[1] @ steps[0], 3e-6)
    assert re.findall(r"(\S+ -> \S+):", shown) == ["A -> A'", "A' -> A''", "A'' -> B"]


def test_flight_frames_batches_and_misuse():
    e = EulerAngles([[1, 2, 3]], source=NED, target=Body)
    assert "Vehicle1 -> Vehicle2: pitch" in str(explain(e[0]))
    assert "a batch of shape (1,)" in explain(~e, e)._repr_html_()
    assert str(explain(e[0].with_frames(source="月", target=Body))).isascii()
    with pytest.raises(TypeError, match="at least one"):
        explain()
    with pytest.raises(TypeError, match="each factor must be of type Attitude"):
        explain(e, np.eye(3))


def test_deg_in_the_name_of_a_frame_is_no_unit():
    tilt, other = "tilt 5 deg", "Tilt 5 deg"
    e = EulerAngles([[0.1, 0.2, 0.3], [0.2, 0.3, 0.4]], source=tilt, target="pan 5 deg/s")
    history = AttitudeHistory([0, 1], e)
    w = AngularVelocity([1, 2, 3], of=tilt, relative_to=other)
    broken = explain(e[0], DCM.identity(source="A", target=other))
    for shown in (e, e[0], history, FrameGraph([history]), w, Vector([1, 2, 3], tilt), broken):
        assert tilt in shown._repr_html_()
        assert not re.search("(ilt|pan) 5\N{DEGREE SIGN}", shown._repr_html_())
    assert "\N{DEGREE SIGN} about" in broken._repr_html_()
    assert "<x>" not in explain(*links(("<x>", "b"), ("a", "<X>")))._repr_html_()
