ROUTES = {
    "arm_tip": [
        """
        def arm_tip(phi1, phi2, l1, l2):
            tip = np.exp(1j * phi1) * (l1 + l2 * np.exp(1j * phi2))
            return [tip.real, tip.imag]
        """
    ],
    "shortest_step": [
        """
        def shortest_step(start, goal):
            return np.arctan2(np.sin(goal - start), np.cos(goal - start))
        """
    ],
    "inverse": [
        """
        def inverse(tip, side1, side2):
            angles = []
            for motor, side in (motor1, side1), (motor2, side2):
                dx, dy = tip - motor
                d = np.hypot(dx, dy)
                beta = np.arccos((crank**2 + d**2 - coupler**2) / (2 * crank * d))
                angles.append(np.arctan2(dy, dx) + side * beta)
            return angles
        """
    ],
    "link_distance": [
        """
        def link_distance(point, a, b):
            if (point - a) @ (b - a) <= 0:
                return np.hypot(*(point - a))
            if (point - b) @ (a - b) <= 0:
                return np.hypot(*(point - b))
            (x, y), (u, v) = b - a, point - a
            return abs(x * v - y * u) / np.hypot(x, y)
        """,
        """
        def link_distance(point, a, b):
            length = np.linalg.norm(b - a)
            along = (point - a) @ (b - a) / length
            across_squared = max((point - a) @ (point - a) - along**2, 0)
            return np.sqrt(across_squared + max(-along, along - length, 0) ** 2)
        """,
    ],
    "obstacle_map": [
        """
        def obstacle_map(posts, l1, l2, n):
            def touches(phi1, phi2):
                elbow = l1 * np.array([np.cos(phi1), np.sin(phi1)])
                hand = np.array(tip_of(phi1, phi2, l1, l2))
                return any(
                    distance_to(np.array([x, y]), elbow, end) < radius
                    for x, y, radius in posts
                    for end in (0 * elbow, hand)
                )

            angles = np.linspace(0, 2 * np.pi, n, endpoint=False)
            return [[touches(phi1, phi2) for phi2 in angles] for phi1 in angles]
        """,
        """
        def obstacle_map(posts, l1, l2, n):
            turn = np.exp(2j * np.pi * np.arange(n) / n)
            blocked = np.zeros((n, n), dtype=bool)
            for x, y, radius in posts:
                from_shoulder = (x + 1j * y) / turn[:, None]
                for seen, length in (from_shoulder, l1), ((from_shoulder - l1) / turn, l2):
                    blocked |= abs(seen - seen.real.clip(0, length)) <= radius
            return blocked
        """,
    ],
    "plan": [
        """
        def plan(blocked, start, goal):
            steps = np.full(blocked.shape, np.inf)
            steps[goal] = 0
            for ring in range(blocked.size):
                near = sum(np.roll(steps == ring, by, axis) for by in (1, -1) for axis in (0, 1))
                steps[(near > 0) & ~blocked & np.isinf(steps)] = ring + 1
            if np.isinf(steps[start]):
                return None
            path = [np.array(start)]
            while steps[tuple(path[-1])]:
                around = (path[-1] + [(0, 1), (0, -1), (1, 0), (-1, 0)]) % blocked.shape
                path.append(min(around, key=lambda cell: steps[tuple(cell)]))
            return np.array(path)
        """,
        """
        def plan(blocked, start, goal):
            paths, seen = [[start]], blocked.copy()
            for path in paths:
                if path[-1] == goal:
                    return path
                i, j = path[-1]
                for a, b in (i - 1, j), (i, j - 1), (i + 1, j), (i, j + 1):
                    cell = a % len(seen), b % len(seen[0])
                    if not seen[cell]:
                        seen[cell] = True
                        paths.append(path + [cell])
        """,
    ],
    "meet": [
        """
        def meet(p, r_p, q, r_q, side):
            d = np.linalg.norm(q - p)
            e, along = (q - p) / d, (r_p**2 - r_q**2 + d**2) / (2 * d)
            return p + along * e + side * np.sqrt(r_p**2 - along**2) * np.array([-e[1], e[0]])
        """
    ],
}
