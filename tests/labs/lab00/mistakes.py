MISTAKES = {
    "quarter_turn": [
        ("np.pi / 2", "90", "degrees"),
        ("np.pi / 2", "-np.pi / 2", "sign"),
        ("np.pi / 2", "0.25", "whole turns"),
    ],
    "lever_tip": [("return ", "", "Is a `return` missing?"), ("np.cos", "cos", "NameError")],
    "rolled": [("np.cumsum", "np.sum", "only the total"), ("np.pi", "3.14", "too rough")],
    "path_length": [
        ("poses[1:, :2] - poses[:-1, :2]", "poses[1:] - poses[:-1]", "heading"),
        ("axis=1", "axis=0", "one length for all x"),
        ("np.sum(np.sqrt(np.sum(steps**2, axis=1)))", "np.sqrt(np.sum(steps**2))", "own root"),
        ("poses[:-1, :2]", "poses[:, :2]", "shape"),
    ],
    "poses_near": [
        ("poses[distances < radius]", "distances < radius", "the mask"),
        ("poses[distances < radius]", "poses[distances < radius, :2]", "heading too"),
        ("np.sqrt(", "(", "square of a distance"),
    ],
    "farthest": [
        ("poses[:, :2] - poses[0, :2]", "poses - poses[0]", "heading"),
        (" - poses[0, :2]", "", "from the origin"),
        ("axis=1", "axis=0", "one for each pose"),
    ],
    "true_diameter": [
        ("np.pi * turns", "turns", "circumference"),
        ("np.sum(ticks)", "ticks", "Add them up first"),
        ("np.sum(ticks)", "ticks[-1]", "last sample"),
        ("np.pi", "3.14", "too rough"),
    ],
}
