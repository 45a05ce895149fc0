MISTAKES = {
    "chord": [
        (" if h else length", "", "A straight limb"),
        ("else length", "else 1", "whole `length`"),
        ("/ h if", "/ (angle / 2) if", "radians too"),
        ("np.radians(angle) / 2", "angle / 2", "radians"),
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
        ("x1 * x2", "x1 * c1", "Assumption 6"),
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
