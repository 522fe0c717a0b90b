from rotations import AttitudeHistory, Quaternion
from rotations.frames import NED, Body

from .operation import operations_of

OPERATIONS = [
    *operations_of(
        [AttitudeHistory],
        lambda h: h,
        lambda with_rates: with_rates,
        lambda h: h.attitudes,
        lambda with_rates: with_rates.rates,
        lambda h: h[1:],
        lambda h: ~h,
        lambda with_rates: ~with_rates,
        lambda mount, with_rates: mount @ with_rates,
        lambda with_rates, base: with_rates @ base,
        lambda with_rates: AttitudeHistory.from_dict(with_rates.to_dict()),
        lambda q, tags, times, ws: AttitudeHistory.integrate(Quaternion(q, **tags), times, ws),
        lambda h, asked: h.at(asked),
        lambda h, asked: h.at(asked, "cubic"),
        lambda with_rates, asked: with_rates.at(asked, "cubic"),
        lambda with_rates, asked: (~with_rates).at(asked),
        lambda h: h.angular_velocity(),
        lambda h, asked: h.angular_velocity(asked, "slerp"),
        lambda with_rates, asked: with_rates.angular_velocity(asked),
        lambda with_rates, asked: (~with_rates).angular_velocity(asked),
        lambda h, asked: h[:2].at(asked, extrapolate=True),
        lambda times, qs, ws_in_ned: AttitudeHistory(
            times, Quaternion(qs, source=NED, target=Body), ws_in_ned
        ),
        lambda h, asked: h.at(asked, "spline"),
        lambda h: h.angular_acceleration(),
        lambda with_rates, asked: with_rates.angular_acceleration(asked),
        lambda h: h.smoothed(1),
        lambda q, tags, times, ws: AttitudeHistory.from_increments(
            Quaternion(q, **tags), times, ws[1:]
        ),
        lambda h: h.between(h.times[1], h.times[2]),
        lambda with_rates, T, U: with_rates.with_frames(source=T, target=U),
        lambda times, h, asked: AttitudeHistory(times, h.attitudes, max_gap=1).at(asked),
        batch_axis=1,
    ),
    *operations_of([AttitudeHistory], lambda runs, t: runs.covers(t) * 1.0),
    *operations_of(
        [AttitudeHistory],
        lambda runs: len(runs.gaps) * 1.0,
        lambda runs: runs.max_gap or 0.0,
        lambda runs: runs.max_jump or 0.0,
        batch_axis=None,
    ),
    *operations_of(
        [AttitudeHistory],
        lambda runs, t: runs.at(t),
        lambda runs, t: runs.at(t, "cubic"),
        lambda runs, t: runs.angular_velocity(t),
    ),
    *operations_of(
        [AttitudeHistory],
        lambda h: (h.times - h.times[0]) / (h.times[1] - h.times[0]),
        batch_axis=None,
    ),
]
