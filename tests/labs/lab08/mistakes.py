MISTAKES = {
    "to_points": [
        ("np.cos(alpha), r * np.sin(alpha)", "np.sin(alpha), r * np.cos(alpha)", "swapped"),
        ("np.isfinite(ranges)", "ranges > 0", "miss is not a point"),
        ("np.column_stack", "np.array", "one row for each point"),
    ],
    "steer_away": [
        ("[nearest] < 0", "[nearest] > 0", "towards the obstacle"),
        ("angles[nearest] < 0", "nearest < 90", "not its number"),
    ],
    "count_sectors": [
        ("np.radians(30)", "30", "radians"),
        (
            "return right, len(near) - right - left, left",
            "return left, len(near) - right - left, right",
            "swapped",
        ),
    ],
    "choose_turn": [
        ("left < right", "left > right", "fuller side"),
        ("abs(left - right) > 5", "abs(left - right) > 5 >= min(right, left)", "table's order"),
    ],
    "wander": [
        ("abs(previous[1]) >= 0.8", "False", "swinging left and right"),
        ("front < 5", "False", "trapped"),
    ],
}
