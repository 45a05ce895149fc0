ROUTES = {
    "to_line": [
        """
        def to_line(phi1, phi2, a, b, c):
            return np.linalg.solve([[a, b], [b, -a]], [-(a * phi1 + b * phi2 + c), 0])
        """,
    ],
    "tie": [
        """
        def tie(angles, before, line, kp, kd):
            a, b, c = line
            copies = [to_line(*angles, a, b, c + 360 * turns) for turns in range(-9, 10)]
            e1, e2 = min(copies, key=np.linalg.norm)
            d1, d2 = (0, 0) if before is None else (e1 - before[0], e2 - before[1])
            return [(kp * e1 + kd * d1) / 100, (kp * e2 + kd * d2) / 100], (e1, e2)
        """,
        ("*angles, a, b, c + wrap_deg(miss) - miss", "0, 0, a, b, wrap_deg(miss)"),
    ],
    "critical_gain": [
        """
        def critical_gain(G, dt, late):
            for g in np.arange(0.01, 3, 0.01):
                if max(abs(np.roots([1, -1, g] if late else [1, g - 1]))) >= 1:
                    return g / G / dt
        """,
        ("1 if late else 2", "2 * np.sin(np.pi / (4 * late + 2))"),
    ],
    "bench_gains": [("0.55", "0.6"), "bench_kp, bench_kd = 0.55, 0.4"],
    "detector": [
        """
        def detector(currents, memory):
            memory = memory or []
            memory.append(min(abs(currents)))
            return len(memory) > 5 and np.mean(memory[-6:]) > 0.022, memory
        """,
        """
        def detector(currents, memory):
            in_a_row = (memory or 0) + 1 if min(abs(currents)) > 0.0205 else 0
            return in_a_row >= 4, in_a_row
        """,
        ("np.zeros(2)", "np.abs(currents)"),
        ("0.023", "0.025"),
    ],
}
