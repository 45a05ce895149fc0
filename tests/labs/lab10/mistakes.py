MISTAKES = {
    "chord": [
        (" if h else length", "", "A straight limb"),
        ("/ h if", "/ abs(h) if", "never negative"),
        ("else length", "else 1", "whole `length`"),
        ("/ h if", "/ (angle / 2) if", "radians too"),
        ("np.radians(angle) / 2", "angle / 2", "radians"),
    ],
    "foot_positions": [
        ("position - c[2]", "position + c[2]", "q lies behind p"),
        ("c[2] * e", "lengths[2] * e", "torso is an arc"),
        ("heading + angles[2] / 2", "heading - angles[2] / 2", "opposite sides"),
        ("rear_end + ", "position + ", "start at q"),
        ("heading - angles[2] / 2, heading + angles[2] / 2", "heading, heading", "not the heading"),
        ("- 90 + angles[1]", "- 90 - angles[1]", "mirror image"),
        (
            "c[3] * e(rear + 90 + angles[3] / 2),\n"
            "        rear_end + c[4] * e(rear - 90 - angles[4]",
            "c[2] * e(rear + 90 + angles[2] / 2),\n"
            "        rear_end + c[3] * e(rear - 90 - angles[3]",
            "limb 2 is the torso",
        ),
    ],
    "give_way": [
        ("(lengths >= 0.9) & (lengths <= 1.1)", "lengths > 0", "outside 0.9 to 1.1"),
        ("(lengths >= 0.9) & ", "", "lower limit"),
        (" & (lengths <= 1.1)", "", "upper limit"),
        ("my_chord(1, before) /", "1 /", "not a whole leg apart"),
        ("angles[allowed][", "angles[", "among the allowed"),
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
        ("* x1 * x2", "* -abs(x1) * x2", "free when x₁ < 0"),
        ("(1 - f) * ", "", "Only a free leg"),
        ("f * s", "s", "Only a held leg"),
    ],
    "mirrored": [
        (", s: -s", "", "s changes sign"),
        ("x1: -x1, ", "", "x1 changes sign"),
        ("s: -s", "s: -s, f: 1 - f", "leave f alone"),
    ],
    "gait": [
        ("-0.26", "0.26", "to the right"),
        ("76,", "60,", "Lengthen"),
        ("76,", "81,", "stress"),
    ],
}
