MISTAKES = {
    "to_robot": [
        ("-np.radians(heading)", "np.radians(heading)", "minus the heading"),
        (
            "goal - position, -np.radians(heading))",
            "goal, -np.radians(heading)) - position",
            "before you rotate",
        ),
    ],
    "edge_costs": [("+ 0.5 *", "- 0.5 *", "rewards facing away")],
    "closed_form": [
        ("q * (1 - q**n)", "(1 - q ** (n + 1))", "starts at q¹"),
        ("g - t", "g + t", "sign of the sum"),
        ("q * (1 - q**n) / (1 - q)", "q**n", "every cycle"),
    ],
    "limits": [
        ("S.diff(delta)", "S", "Differentiate first"),
        ("sp.limit(each, delta, 0)", "each.subs(delta, 0)", "0/0"),
        ("sp.limit(each,", "sp.limit(each.subs(n, 4),", "any n"),
    ],
    "jacobian": [
        ("[x1, x2]", "[x2, x1]", "x1 comes first"),
        ("[x1, x2]", "[gx, gy]", "not by the goal"),
        ("seen.dot(seen)", "sp.sqrt(seen.dot(seen))", "Square the distance"),
    ],
    "steer": [
        ("-bearing", "bearing", "steers away"),
        ("arctan2(left, forward)", "arctan(left / forward)", "behind"),
        ("/ 40", "/ 400", "steer harder"),
        ("-0.5, 0.5", "-1, 1", "within ±0.5"),
    ],
}
