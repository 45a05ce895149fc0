MISTAKES = {
    "raw": [
        ("i**p * j**q", "i**q * j**p", "first index"),
        ("i**p * j**q", "(i + 1) ** p * (j + 1) ** q", "from 0"),
        ("np.sum", "sum", "only the rows"),
    ],
    "central": [
        ("(1 + (p + q) / 2)", "((1 + p + q) / 2)", "exponent"),
        ("1 + (p + q)", "(p + q)", "lacks its 1"),
        ("(p + q) / 2", "p + q / 2", "halve all"),
        ("/ 2", "// 2", "need not be whole"),
        ("(1 + (p + q) / 2)", "1 + (p + q) / 2", "in brackets"),
        (") / area", ")", "by the area"),
        ("1, 0) / area, j - raw(image, 0, 1)", "0, 1) / area, j - raw(image, 1, 0)", "comes from"),
    ],
    "hu": [
        ("c * f - b * g", "c * f + b * g", "the `+` before `b * g`"),
        ("c * f - b * g,", "", "last value is missing"),
    ],
    "mismatch": [
        ("places_b[ids_b == identity]", "places_b", "same identity"),
        ("rotate(places_a, angle)", "places_a", "Turn the places"),
        ("(places_a, angle)", "(places_a, np.radians(angle))", "radians already"),
        (".min()", ".sum()", "only the nearest"),
        (".min()", "[0]", "first partner"),
        (".min()", ".min() ** 2", "squared"),
        ("total +=", "total =", "last island"),
    ],
    "agreement": [
        ("axis=1, keepdims=True", "", "own mean"),
        ("shift, axis=1", "shift", "spills"),
        (
            "(np.linalg.norm(a) * np.linalg.norm(b))",
            "np.linalg.norm(a) * np.linalg.norm(b)",
            "both roots",
        ),
    ],
    "impostor": [
        ("(-1, 1)", "(-1, -1)", "same maze"),
        ("polygon * (-1, 1)", "rotate(polygon, 1)", "finds 3 islands"),
        ("polygon * (-1, 1)", "polygon * (-0.75, 0.75)", "areas differ"),
    ],
}
