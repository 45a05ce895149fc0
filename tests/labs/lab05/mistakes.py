MISTAKES = {
    "drive": [
        ("max(0.04 * (left + right), 0.01)", "0.04 * (left + right)", "never fall below"),
        ("right - left", "left - right", "faster right wheel"),
        ("max(", "min(", "ceiling"),
        ("(heading)", "(np.radians(heading))", "radians already"),
        ("heading + 0.4", "0.4", "old heading"),
    ],
    "label": [
        ("- k * sin), round(y + k * cos)", "+ k * cos), round(y + k * sin)", "across"),
        ("round", "int", "cuts off"),
        ("round", "", "whole coordinates"),
        ("x - k", "x + k", "signs"),
        ("(-1, 0, 1)", "range(-1, 1)", "missing"),
    ],
    "cast": [
        ("0 <= i < rows and 0 <= j < columns", "i < rows and j < columns", "negative index"),
        ("range(1, 21)", "range(1, 20)", "Step 20"),
        ("range(1, 21)", "range(21)", "Start at n = 1"),
        ("    return 21", "        return 21", "inside the loop"),
        ("round", "int", "cuts off"),
        ("return 21", "return 20", "meets nothing"),
        ("obstacles[i, j]", "obstacles[i, j] is True", "never sees"),
    ],
    "frontier": [
        (" & ~obstacles", "", "marked cells"),
        ("binary_dilation(visited) & ", "", "every unknown cell"),
        ("dilation(visited)", "dilation(visited, np.ones((3, 3)))", "share a side"),
        ("dilation(visited)", "dilation(visited | obstacles)", "only the visited"),
    ],
    "arm_window": [
        ("- 8", "- 0", "to spare below"),
        ("0.03, 13", "0.03, 2", "along its edges"),
        ("np.degrees", "", "in degrees"),
    ],
    "obstacles": [
        ("0.028", "0.024", "wider than"),
        ("0.028", "0.03", "walled in"),
        ("0.014", "0.025", "larger room"),
    ],
}
