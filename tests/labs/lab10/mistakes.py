MISTAKES = {
    "chord": [
        (" if h else length", "", "A straight limb"),
        ("else length", "else 1", "whole `length`"),
        ("/ h if", "/ (angle / 2) if", "radians too"),
        ("np.radians(angle) / 2", "angle / 2", "radians"),
    ],
    "foot_positions": [
        ("position - c[2]", "position + c[2]", "q lies behind p"),
        ("c[2] * e", "lengths[2] * e", "torso is an arc"),
        ("heading + angles[2] / 2", "heading - angles[2] / 2", "opposite sides"),
        ("rear_end + ", "position + ", "start at q"),
    ],
    "give_way": [
        ("(lengths >= 0.9) & (lengths <= 1.1)", "lengths > 0", "outside 0.9 to 1.1"),
        ("(lengths >= 0.9) & ", "", "lower limit"),
        ("weight * abs", "10 * abs", "not always 10"),
        (
            "abs(lengths - 1) + 10 * abs(angles - asked)",
            "(lengths - 1)**2 + 10 * (angles - asked)**2",
            "not squares",
        ),
    ],
    "extras": [
        ("heading + torso / 2", "heading - torso / 2", "leans the other way"),
        (
            "+ left_leg),\n    extra_for(heading + torso / 2 - right_leg",
            "- left_leg),\n    extra_for(heading + torso / 2 + right_leg",
            "curls backwards",
        ),
        ("- torso / 2 + right_leg", "- torso / 2 + left_leg", "`x1` does not belong"),
    ],
    "stress": [
        ("10 * norm(stretch) + 10 * norm(bend)", "norm(stretch) + norm(bend)", "weight 10"),
        (
            "norm(bend) + norm(twist)",
            "norm(np.radians(bend)) + norm(np.radians(twist))",
            "in degrees",
        ),
    ],
    "extra": [
        ("x3)[0]", "x3)", "list of solutions"),
        ("theta - torso", "theta0 - torso", "c₁ is lost"),
        ("theta0 - 45", "theta0", "At rest"),
        ("torso / 2", "(x1 + x2 * x1) / 2", "|x₁|"),
    ],
    "leg": [
        ("f * s * x2", "f * x2", "sign of its side"),
        ("45 + s * x1 / 2 + ", "", "only the extra"),
        ("x1 * x2", "x1 * sp.Symbol('c1', real=True)", "Assumption 6"),
        ("+ (1 - f)", "- (1 - f)", "turns out of it"),
        ("* x1 * x2", "* abs(x1) * x2", "opposite sign of τ"),
        ("(1 - f) * ", "", "Only a free leg"),
        ("f * s", "s", "Only a held leg"),
    ],
    "mirrored": [(", s: -s", "", "s changes sign")],
    "gait": [
        ("-0.26", "0.26", "to the right"),
        ("76,", "60,", "Lengthen"),
        ("76,", "81,", "stress"),
    ],
}
