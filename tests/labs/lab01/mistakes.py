MISTAKES = {
    "gruebler": [("links - 1 -", "links -", "The ground cannot move")],
    "stewart": [("2 + 6 * 2", "2 + 6", "Each leg is two links")],
    "stretch_rate": [
        (" / np.linalg.norm(q - p)", "", "Divide by the bar's length"),
        ("np.linalg.norm", "abs", "acts on each element"),
        ("v_q - v_p", "v_p - v_q", "sign"),
    ],
    "mobility": [("A.shape[1]", "A.shape[0]", "number of columns")],
    "braces": [("(2, 1)", "(0, 1)", "still has F = 1"), ("(3, 2)", "(4, 2)", "columns 0 to 3")],
}
