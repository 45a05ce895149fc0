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
    "umbmark": [
        ("(x_ccw - x_cw)", "(x_cw - x_ccw)", "upside down"),
        ("(4 * side)", "4 * side", "multiplies by the side"),
    ],
    "route": [
        ("(0, -np.pi)", "(0, np.pi)", "The goal is 1.3 cm"),
        ("(2, 0)", "(3, 0)", "6 m"),
        ("np.pi", "180", "in degrees"),
    ],
}
