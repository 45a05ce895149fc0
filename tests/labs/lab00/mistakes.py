MISTAKES = {
    "quarter_turn": [
        ("np.pi / 2", "90", "degrees"),
        ("np.pi / 2", "-np.pi / 2", "sign"),
        ("np.pi / 2", "0.25", "whole turns"),
    ],
    "lever_tip": [("return ", "", "Is a `return` missing?"), ("np.cos", "cos", "NameError")],
    "rolled": [("np.cumsum", "np.sum", "only the total"), ("np.pi", "3.14", "too rough")],
    "true_diameter": [
        ("np.pi * turns", "turns", "circumference"),
        ("np.sum(ticks)", "ticks", "Add them up first"),
        ("np.sum(ticks)", "ticks[-1]", "last sample"),
        ("np.pi", "3.14", "too rough"),
    ],
}
