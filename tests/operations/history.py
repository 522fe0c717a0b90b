import rotations as r

from .table import rows

ROWS = [
    *rows(
        [r.AttitudeHistory],
        """
        h; with_rates; h.attitudes; with_rates.rates; h[1:]; ~h; ~with_rates
        mount @ with_rates; with_rates @ base; AttitudeHistory.from_dict(with_rates.to_dict())
        AttitudeHistory.integrate(Quaternion(q, **tags), times, ws)
        h.at(asked); h.at(asked, "cubic"); with_rates.at(asked, "cubic"); (~with_rates).at(asked)
        h.angular_velocity(); h.angular_velocity(asked, "slerp"); with_rates.angular_velocity(asked)
        (~with_rates).angular_velocity(asked); h[:2].at(asked, extrapolate=True)
        AttitudeHistory(times, Quaternion(qs, source=NED, target=Body), ws_in_ned)
        h.at(asked, "spline"); h.angular_acceleration(); with_rates.angular_acceleration(asked)
        h.smoothed(1); AttitudeHistory.from_increments(Quaternion(q, **tags), times, ws[1:])
        h.between(h.times[1], h.times[2]); with_rates.with_frames(source=T, target=U)
        AttitudeHistory(times, h.attitudes, max_gap=1).at(asked)
        """,
        1,
    ),
    *rows([r.AttitudeHistory], "runs.covers(t) * 1.0"),
    *rows([r.AttitudeHistory], "len(runs.gaps) * 1.0; runs.max_gap or 0.0", None),
    *rows([r.AttitudeHistory], 'runs.at(t); runs.at(t, "cubic"); runs.angular_velocity(t)'),
    *rows([r.AttitudeHistory], "(h.times - h.times[0]) / (h.times[1] - h.times[0])", None),
]
