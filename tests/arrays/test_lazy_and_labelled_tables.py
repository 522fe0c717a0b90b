"""Tables from Dask, xarray and FITS files give what their numbers give."""

import io

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from astropy.io import fits
from astropy.table import Table

from rotations import AttitudeHistory, EulerAngles, Quaternion, RotationError
from rotations.logs import from_table

from ..support import close

RPY = ["roll", "pitch", "yaw"]
FRAME = pd.DataFrame({"t": np.arange(6) / 4, "roll": 0.2, "pitch": 0.1, "yaw": np.arange(6) / 10})


def in_dask(frame):
    return dd.from_pandas(frame, npartitions=2)


def in_xarray(frame, **units):
    dataset = xr.Dataset.from_dataframe(frame.set_index("t"))
    for name, unit in units.items():
        dataset[name].attrs["units"] = unit
    return dataset


def in_fits(frame, **units):
    hdu = fits.table_to_hdu(Table.from_pandas(frame))
    for name, unit in units.items():
        hdu.columns[name].unit = unit
    return fits.HDUList.fromstring(as_bytes(hdu))[1].data


def as_bytes(hdu):
    file = io.BytesIO()
    hdu.writeto(file)
    return file.getvalue()


TABLES = {
    "Dask": in_dask,
    "Dask columns": lambda frame: {name: in_dask(frame)[name] for name in frame},
    "xarray": in_xarray,
    "xarray on Dask": lambda frame: in_xarray(frame).chunk(2),
    "FITS": in_fits,
}


def test_a_dask_column_is_an_array():
    lazy = in_dask(FRAME)
    h = AttitudeHistory(lazy["t"], Quaternion.about("z", lazy["yaw"]))
    close(h.times, FRAME["t"])
    close(h.attitudes.w, np.cos(FRAME["yaw"] / 2))


@pytest.mark.parametrize("make", TABLES.values(), ids=TABLES)
def test_a_table_with_a_bad_row(make):
    frame = FRAME.assign(yaw=FRAME["yaw"].mask(FRAME.index == 4))
    h = from_table(make(frame), time="t", euler=RPY, bad_rows="drop")
    close(h.times, frame.dropna()["t"])
    assert h.attitudes == EulerAngles(frame.dropna()[RPY])
    with pytest.raises(RotationError, match=r"no column 'yow'.*\n.*'yaw'"):
        from_table(make(frame), time="t", euler=["roll", "pitch", "yow"])


@pytest.mark.parametrize("name", TABLES)
def test_a_table_of_dates(name):
    dates = np.datetime64("2024-05-17T09:30", "ns") + np.arange(6).astype("m8[s]")
    frame = FRAME.assign(t=dates.astype(str) if name == "FITS" else dates)
    assert (from_table(TABLES[name](frame), time="t", euler=RPY).times == dates).all()


@pytest.mark.parametrize("make", [in_xarray, in_fits])
def test_declared_units_must_agree_with_the_call(make):
    table = make(FRAME, t="s", roll="deg", pitch="deg", yaw="deg")
    with pytest.raises(RotationError, match=r"declared unit says degrees.\nPass degrees=True"):
        from_table(table, time="t", euler=RPY)
    close(from_table(table, time="t", euler=RPY, degrees=True).attitudes.degrees, FRAME[RPY])
    with pytest.raises(RotationError, match=r"says 'd'.\nConvert it to seconds"):
        from_table(make(FRAME, t="d"), time="t", euler=RPY)
    with pytest.raises(RotationError, match=r"says 'cycle'.\nConvert it to radians"):
        from_table(make(FRAME, yaw="cycle"), time="t", euler=RPY)
