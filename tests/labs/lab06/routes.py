ROUTES = {
    "central": [
        ("area ** (1 + (p + q) / 2)", "np.sqrt(area) ** (p + q + 2)"),
        ("np.sum(i**p * j**q * image)", "np.sum((i**p * j**q)[image > 0])"),
    ],
    "change": [
        """
        def change(h):
            turn = sp.Matrix([[sp.cos(theta), -sp.sin(theta)], [sp.sin(theta), sp.cos(theta)]])
            m = turn * sp.Matrix([[eta20, eta11], [eta11, eta02]]) * turn.T
            return sp.simplify(h.xreplace({eta20: m[0, 0], eta11: m[0, 1], eta02: m[1, 1]}) - h)
        """,
        """
        def change(h):
            mean, half = (eta20 + eta02) / 2, (eta20 - eta02) / 2
            c, s = sp.cos(2 * theta), sp.sin(2 * theta)
            swing = half * c - eta11 * s
            new = [(eta20, mean + swing), (eta02, mean - swing), (eta11, half * s + eta11 * c)]
            return sp.trigsimp(sp.expand(h.subs(new, simultaneous=True) - h))
        """,
    ],
    "axis": [
        """
        def axis(image):
            _, vectors = np.linalg.eigh(np.cov(np.argwhere(image).T))
            return np.arctan2(vectors[1, 1], vectors[0, 1])
        """,
        """
        def axis(image):
            cells = np.argwhere(image) @ (1, 1j)
            return np.angle(np.sum((cells - cells.mean()) ** 2)) / 2 % np.pi
        """,
        ("[0] for", "[1] for"),
    ],
    "recognise": [
        """
        def recognise(a, b, limit):
            def worst(first, second):
                return max(min(np.linalg.norm(p - q) for q in second) for p in first)

            best = [False, np.inf, None]
            for turn in range(0, 360, 5):
                turned = a.copy()
                turned[:, :2] = rotate(a[:, :2], turn * np.pi / 180)
                mismatch = max(worst(turned, b), worst(b, turned))
                if mismatch < best[1]:
                    best = [mismatch < limit, mismatch, turn]
            return best
        """,
        """
        def recognise(a, b, limit):
            turns = np.arange(-180, 180, 5)
            places = np.exp(1j * np.radians(turns))[:, None] * (a[:, :2] @ (1, 1j))
            shapes = ((a[:, None, 2:] - b[:, 2:]) ** 2).sum(axis=2)
            gaps = np.sqrt(abs(places[:, :, None] - b[:, :2] @ (1, 1j)) ** 2 + shapes)
            worst = np.maximum(gaps.min(1).max(1), gaps.min(2).max(1))
            return worst.min() < limit, worst.min(), turns[worst.argmin()]
        """,
    ],
    "choose_limit": [
        ("min(candidates, key=cost)", "min([*values, np.inf], key=cost)"),
        """
        def choose_limit(equal, different, price):
            grid = np.linspace(0, 20, 500)[:, None]
            costs = (equal >= grid).sum(axis=1) + price * (different < grid).sum(axis=1)
            return grid[np.flatnonzero(costs == costs.min())[-1], 0]
        """,
    ],
    "best_view": [
        ("a.T if", "np.fliplr(a) if"),
        """
        def best_view(a, b):
            overlaps = []
            for _ in range(8):
                both = np.count_nonzero(a * b)
                overlaps.append(both / (a.sum() + b.sum() - both))
                b = b.T if len(overlaps) % 2 else b[::-1]
            return max(overlaps), np.argmax(overlaps) % 2 == 1
        """,
    ],
}
