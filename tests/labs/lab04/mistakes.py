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
    "wires": [
        ("shy = 0, -7", "shy = -7, 0", "wrong way"),
        ("shy = 0, -7", "shy = 0, 7", "which sign"),
        ("shy = 0, -7", "shy = 0, -1", "Larger weights"),
        ("curious = -7, 0", "curious = -7, -7", "more unequal"),
        ("curious = -7, 0", "curious = -7", "two numbers"),
    ],
    "mutual_range": [
        ("tips_at(own) + ", "", "no hysteresis"),
        ("tips_at(own)", "-tips_at(own)", "upper state"),
        ("tips_at(own)", "own", "gives way sooner"),
        (") + ", ") - ", "clear view"),
        ("+ sensor, tips_at(own) + c * sensor", "+ c * sensor, tips_at(own) + sensor", "places"),
    ],
    "evolve": [
        ("child = parent +", "child = start +", "best weights so far"),
        ("rating >= best", "rating <= best", "moves away"),
        ("parent, best = child, rating", "parent = child", "Keep the best ones"),
        ("range(budget - 1)", "range(budget)", "more than `budget`"),
        ("start, fitness(start)", "start, 0", "negative"),
        ("rng.normal(size=len(start))", "rng.normal()", "of its own"),
        ("rng.normal(size=len(start))", "rng.random(len(start))", "either direction"),
        ("return parent", "return best", "array of 10 numbers"),
    ],
}
