ROUTES = {
    "wires": [
        ("shy = 0, -7", "shy = [2, -4]"),
        ("curious = -7, 0", "curious = np.array([-3, -1])"),
    ],
    "mutual_range": [
        """
        def mutual_range(own, sensor, c):
            return tips_at(own) - sensor * np.array([-1, -c])
        """,
        """
        def mutual_range(own, sensor, c):
            o = (1 - 1 / own) ** 0.5
            tip = own * o - np.arctanh(o)
            return sorted([tip - abs(sensor) * c, tip - abs(sensor)])
        """,
    ],
    "evolve": [
        ("rng.normal(size=len(start))", "rng.uniform(-0.5, 0.5, len(start))"),
        """
        def evolve(fitness, start, budget, rng):
            best = start
            for generation in range(budget // 10):
                children = best + rng.normal(size=(9, len(best))) * 0.95**generation
                best = max([best, *children], key=fitness)
            return list(best)
        """,
        """
        def evolve(fitness, start, budget, rng):
            weights, best, size = start.copy(), fitness(start), np.ones(len(start))
            for k in np.arange(budget - 1) % len(start):
                trial = weights.copy()
                trial[k] += size[k]
                if (rating := fitness(trial)) > best:
                    weights, best = trial, rating
                else:
                    size[k] *= -0.7
            return weights
        """,
    ],
}
