MISTAKES = {
    "winding_current": [
        ("U - k", "U + k", "opposes the supply"),
        (" - k * omega", "", "blocked motor"),
    ],
    "to_line": [
        ("-s * a, -s * b", "phi1 - s * a, phi2 - s * b", "nearest point itself"),
        ("-s * a, -s * b", "s * a, s * b", "sign"),
    ],
    "pd": [("(e - e_before)", "(e - e_before) / 0.04", "Do not divide")],
    "gains": [("my_kd = 1.0", "my_kd = 0.25", "overshoots by"), ("1.3", "0.7", "at least 1.2")],
    "wrap_deg": [("(angle + 180) % 360 - 180", "angle % 360", "the long way round")],
    "calibrate": [
        ("np.median", "np.mean", "Use the median"),
        ("(np.max(free) +", "(-np.max(free) +", "half the gap"),
    ],
}
