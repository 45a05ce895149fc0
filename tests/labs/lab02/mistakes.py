MISTAKES = {
    "arm_tip": [
        ("phi1 + phi2", "phi2", "counts from the first link"),
        ("return x, y", "return y, x", "opposite order"),
    ],
    "shortest_step": [
        ("(goal - start + np.pi) % (2 * np.pi) - np.pi", "goal - start", "long way round"),
        ("start + np.pi", "start", "half a turn out"),
        ("(2 * np.pi)", "2 * np.pi", "remainder by 2"),
        ("goal - start", "start - goal", "sign"),
    ],
    "meet": [
        ("np.arctan2(dy, dx)", "np.arctan(dy / dx)", "cannot tell left from right"),
        ("np.arccos", "", "is cos β"),
        ("(dy, dx)", "(dx, dy)", "y first"),
    ],
    "inverse": [
        (
            "return np.arctan2(y1, x1), np.arctan2(y2, x2)",
            "return np.degrees(np.arctan2([y1, y2], [x1, x2]))",
            "degrees",
        ),
        ("side1) - motor1", "side1) - motor2", "where `motor1` is needed"),
    ],
    "jacobians": [(" / 2 for", " for", "factor of ½")],
    "design": [("0.045", "0.090", "margin"), ("0.093", "93", "metres")],
}
