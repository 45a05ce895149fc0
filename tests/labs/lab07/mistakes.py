MISTAKES = {
    "wheels_to_motion": [("(right - left)", "(left - right)", "wheels are swapped")],
    "follow_car": [
        ("np.tan(gamma)", "gamma", "tan γ"),
        ("omega * track / 2", "omega * track", "half the track"),
    ],
    "midpoint": [
        ("theta + turn / 2", "theta", "Euler's step"),
        ("theta + turn / 2", "(theta + turn) / 2", "only the turn"),
    ],
    "arc": [
        ("turn / (2 * np.pi)", "turn / 2", "π built in"),
        ("np.sinc(turn / (2 * np.pi))", "np.sin(turn / 2) / (turn / 2)", "NaN"),
    ],
    "wheels_to_path": [
        ("np.pi *", "2 * np.pi *", "twice too far"),
        ("drive.right_diameter", "drive.left_diameter", "may differ"),
        ("poses[-1]", "start", "sets out from the start"),
        ("step(", "euler(", "Euler's steps"),
        ("np.array(poses)", "poses[1:]", "start is missing"),
    ],
    "propagate": [
        ("-dy", "dy", "swing the wrong way"),
        ("-dy", "0", "swings in x"),
        ("abs(", "(", "backwards"),
        ("slip**2", "slip", "squared"),
        ("F @ Sigma @ F.T", "F.T @ Sigma @ F", "wrong side"),
        ("F @ Sigma @ F.T", "F * Sigma * F.T", "element by element"),
        ("np.zeros((3, 3))", "np.eye(3)", "known exactly"),
        ("path[k + 1] - path[k]", "path[k + 1]", "needs the step"),
        ("np.cos(path[k, 2]), np.sin(path[k, 2])", "1, 0", "depends on the heading"),
        ("F @ Sigma @ F.T", "Sigma", "never becomes"),
        ("[-1 / track, 1 / track]", "[1 / track, -1 / track]", "wheels are swapped"),
        ("cos / 2, cos / 2], [sin / 2, sin / 2", "cos, cos], [sin, sin", "half as far"),
    ],
    "residuals": [
        ("errors[np.isfinite(errors)]", "errors.ravel()", "NaN"),
        ("errors[np.isfinite(errors)]", "errors[np.isfinite(errors)] ** 2", "squared already"),
        ("[:, :2]", "", "headings are in it"),
        ("in logs]", "in logs[:1]]", "first log"),
        ("errors[np.isfinite(errors)]", "errors[np.isfinite(errors[:, 0])]", "flat array"),
    ],
    "umbmark": [
        ("(np.pi / 2) / (np.pi / 2 - alpha)", "(np.pi / 2 - alpha) / (np.pi / 2)", "wrong way"),
        ("(x_ccw - x_cw)", "(x_cw - x_ccw)", "upside down"),
        ("(4 * side)", "4 * side", "multiplies by the side"),
        ("beta * new_track", "2 * beta * new_track", "from the midpoint"),
    ],
    "route": [
        ("(0, -np.pi)", "(0, np.pi)", "The goal is 1.3 cm"),
        ("(2, 0)", "(3, 0)", "6 m"),
        ("np.pi", "180", "in degrees"),
    ],
}
