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
}
