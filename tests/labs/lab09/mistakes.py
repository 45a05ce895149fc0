MISTAKES = {
    "angle_histogram": [
        ("arctan2(dy, dx)", "arctan2(dx, dy)", "dy first"),
        (", (-np.pi, np.pi))", ")", "range"),
        ("np.pi))[0]", "np.pi))", "counts and the edges"),
        (
            "points[spacing:] - points[:-spacing]",
            "np.roll(points, -spacing, 0) - points",
            "no partner",
        ),
    ],
    "correlate": [("np.roll(b, k)", "np.roll(b, -k)", "wrong way")],
    "peak_near": [
        ("<= window", "<= np.inf", "highest peak of all"),
        ("shifts - guess", "shifts", "Centre the window"),
    ],
    "build_map": [
        ("rotate(motion[:2], heading)", "motion[:2]", "robot's frame"),
        ("[clouds[0]]", "[]", "first scan"),
    ],
    "xy_histograms": [
        ("rotate(points, -axis)", "rotate(points, axis)", "minus the axis"),
        (" + 0.5)", ")", "lower edge"),
        ("EDGES)[0]", "EDGES)", "counts and the edges"),
    ],
    "find_shift": [
        ("rotate((x, y), axis)", "np.array([x, y])", "Rotate it back"),
        ("rotate((x, y), axis)", "rotate((x, y), -axis)", "plus the axis"),
        ("rotate(", "(lambda point, _: point)(", "and the answer back"),
        ("rotate(guess, -axis)", "guess", "guess is in a's frame"),
    ],
    "correlate_spectra": [
        ("np.conj(B)", "B", "convolution"),
        ("A * np.conj(B)", "np.conj(A) * B", "slides a along b"),
        (".real", "", "still complex"),
        ("np.fft.ifft(", "(", "still a spectrum"),
        (".real", ".real / len(A)", "1/n"),
    ],
    "match_scans": [
        ("rotate(b, theta)", "b", "Turn b before"),
        ("rotate(b, theta)", "rotate(b, -theta)", "wrong way"),
        ("rotate(b, theta)", "rotate(b, guess[2])", "not by odometry's"),
        ("angles_a, guess[:2]", "angles_b, guess[:2]", "must be a's"),
        ("np.radians(15)", "15", "highest peak of all"),
        ("360, spacing", "360, 10", "`spacing` is"),
        ("360, spacing", "360, 1", "whatever `spacing` is"),
        ("x, y, theta", "theta, x, y", "order"),
    ],
    "spacing_for": [
        ("np.sqrt(2) * ", "", "only one"),
        ("np.sqrt(2)", "2", "variances add"),
        ("np.ceil", "np.floor", "Rounded down"),
        ("np.ceil", "round", "nearest whole number"),
        ("max(1, ", "(", "at least 1"),
        ("distance * ", "", "fan out"),
    ],
}
