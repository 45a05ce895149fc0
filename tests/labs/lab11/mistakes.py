MISTAKES = {
    "to_robot": [
        ("-np.radians(heading)", "np.radians(heading)", "minus the heading"),
        (
            "goal - position, -np.radians(heading))",
            "goal, -np.radians(heading)) - position",
            "before you rotate",
        ),
    ],
    "predict": [
        ("(forward / 2, left / 2), turn / 2", "(forward, left), turn", "whole cycle"),
        ("turn / 2", "turn", "half as far"),
        ("turn / 2", "-turn / 2", "swings to its right"),
        ("in strides:", "in strides[:1]:", "first stride"),
        (
            "my_to_robot(g, (forward / 2, left / 2), turn / 2)",
            "my_to_robot(g, (0, 0), turn / 2) - (forward / 2, left / 2)",
            "before the turn",
        ),
    ],
    "choose": [
        ("min(", "max(", "greatest cost"),
        ("cost(my_predict", "distance(my_predict", "Use the `cost`"),
        ("my_predict(g, [gait])", "g", "first gait"),
        (
            "min(gaits, key=lambda gait: cost(my_predict(g, [gait])))",
            "min(cost(my_predict(g, [gait])) for gait in gaits)",
            "least cost",
        ),
    ],
    "drive": [
        ("range(limit)", "range(limit + 1)", "`limit` is"),
        ("range(limit)", "range(limit - 1)", "It stops"),
        ("range(limit)", "range(10**6)", "`limit` is"),
        ("<= 0.5", "<= 0.25", "walks on"),
        ("distance(g) <= 0.5", "g @ g <= 0.5", "It stops"),
        ("planner(g)", "planner(goal)", "as the robot sees it"),
        ("*robot.look()", "(0, 0), 90", "Look and plan again"),
    ],
    "cost": [
        (" + abs(bearing) / 12", "", "no reason to turn round"),
        ("distance(g) + ", "", "no reason to walk"),
        ("abs(bearing)", "bearing", "differently"),
        ("/ 12", "/ 100", "gains too little"),
        ("arctan2(g[1], g[0])", "arctan(g[1] / g[0])", "no reason to turn round"),
        ("distance(g) +", "g +", "one number"),
    ],
    "look_ahead": [
        ("repeat=2", "repeat=1", "best single stride"),
        ("product(gaits, repeat=2)", "zip(gaits, gaits)", "twice over"),
        (")[0]", ")[1]", "second stride"),
        (")[0]", ")", "whole pair"),
        ("cost(my_predict", "distance(my_predict", "Use the `cost`"),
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
