MISTAKES = {
    "braitenberg": [
        ("(-7 * s_right), np.tanh(-7 * s_left)", "(-7 * s_left), np.tanh(-7 * s_right)", "cross"),
        ("-7", "7", "sign"),
        ("np.tanh(-7 * ", "-7 * np.tanh(", "inside the tanh"),
        ("np.tanh", "np.tan", "tangent"),
    ],
    "settle": [
        ("range(200)", "range(1)", "one step"),
        ("a + w * o", "w * (a + o)", "only the output"),
    ],
    "sweep": [
        (
            "o = settle(o, a, w)\n        outputs.append(o)",
            "outputs.append(settle(o, a, w))",
            "Carry",
        ),
        ("outputs = []", "outputs = [o]", "no result"),
        ("    return outputs", "        return outputs", "inside the loop"),
    ],
    "tipping_input": [
        ("-np.sqrt", "np.sqrt", "negative root"),
        (" - w * o", "", "whole sum"),
        ("- w * o", "+ w * o", "sign changes"),
        ("np.sqrt", "", "Take its root"),
        ("arctanh", "arctan", "with an h"),
    ],
    "mrc": [
        ("s_left, s_right = inputs", "s_right, s_left = inputs", "opposite side"),
        ("+ mutual", "- mutual", "own minus sign"),
        ("own * o_right + mutual * o_left", "own * o_left + mutual * o_right", "right neuron"),
        ("= inputs", "= inputs; own, mutual, sensor = 3, -4, -7", "passed in"),
        ("np.tanh", "", "through tanh"),
    ],
    "sharp_weights": [
        ("6, -3, -7", "3, -4, -7", "gives up"),
        ("6, -3, -7", "6, -6, -7", "spins"),
        ("6, -3, -7", "3, -4, 7", "must advance"),
    ],
}
