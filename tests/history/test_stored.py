import json
import pickle
from pathlib import Path

import attrs
import numpy as np
import pytest

from rotations import AttitudeHistory, FrameGraph, Quaternion, RotationError
from rotations._values import storage
from rotations.frames import NED, Body

STORED = Path(__file__).parents[1] / "stored"
KEYS = Quaternion([[1, 0, 0, 0], [0.8, 0.6, 0, 0], [0.6, 0, 0.8, 0]], source=NED, target=Body)
GAPPED = AttitudeHistory([0, 1, 5], KEYS, max_gap=2)
DATED = AttitudeHistory(np.array([0, 500, 9000], "M8[ms]"), KEYS, [0.5, 0, 0], max_gap=0.75)
SAMPLES = [GAPPED, DATED, FrameGraph([GAPPED])]


def test_format_2_opens_and_is_still_written():
    records = json.loads((STORED / "format2.json").read_text(encoding="utf-8"))
    assert [value.to_dict() for value in SAMPLES] == records
    assert [type(x).from_dict(each) for x, each in zip(SAMPLES, records, strict=True)] == SAMPLES
    assert pickle.loads((STORED / "format2.pickle").read_bytes()) == SAMPLES
    loaded = AttitudeHistory.from_dict(records[0], source=NED, target=Body)
    assert (loaded.gaps.tolist(), loaded.source) == ([[1, 5]], NED)


JUMPED = AttitudeHistory([0, 1, 5], KEYS, max_jump=1.5)
FORMAT_3 = [JUMPED, attrs.evolve(DATED, max_jump=1.5), FrameGraph([JUMPED])]


def test_format_3_opens_and_is_still_written():
    records = json.loads((STORED / "format3.json").read_text(encoding="utf-8"))
    assert [value.to_dict() for value in FORMAT_3] == records
    loaded = [type(x).from_dict(each) for x, each in zip(FORMAT_3, records, strict=True)]
    for values in (loaded, pickle.loads((STORED / "format3.pickle").read_bytes())):
        assert values == FORMAT_3
        assert (values[0].max_jump, values[0].gaps.tolist()) == (1.5, [[1, 5]])


def test_a_reader_of_format_2_refuses_only_max_jump(monkeypatch):
    monkeypatch.setattr(storage, "FORMATS", (1, 2))
    for reload in (lambda h: pickle.loads(pickle.dumps(h)), lambda h: h.from_dict(h.to_dict())):
        assert reload(GAPPED) == GAPPED
        for value in FORMAT_3:
            with pytest.raises(RotationError, match="upgrade"):
                reload(value)


@pytest.mark.parametrize("damage", [None, "2", -1, [2], True, float("inf")])
def test_a_damaged_max_jump_is_an_error(damage):
    with pytest.raises(RotationError, match="max_jump"):
        AttitudeHistory.from_dict(JUMPED.to_dict() | {"max_jump": damage})


def test_a_reader_of_format_1_refuses_only_max_gap(monkeypatch):
    monkeypatch.setattr(storage, "FORMATS", (1,))
    bridged = attrs.evolve(GAPPED, max_gap=None)
    for reload in (lambda h: pickle.loads(pickle.dumps(h)), lambda h: h.from_dict(h.to_dict())):
        assert reload(bridged) == bridged
        with pytest.raises(RotationError, match="upgrade"):
            reload(GAPPED)
    assert bridged.to_dict().keys() == GAPPED.to_dict().keys() - {"max_gap"}


@pytest.mark.parametrize("damage", [None, "2", -1, [2], True, float("inf")])
def test_a_damaged_max_gap_is_refused(damage):
    with pytest.raises(RotationError, match="max_gap"):
        AttitudeHistory.from_dict(GAPPED.to_dict() | {"max_gap": damage})
