ROUTES = {
    "to_points": [
        """
        def to_points(ranges, angles):
            spots = (ranges * np.exp(1j * angles))[ranges < np.inf]
            return np.transpose([spots.real, spots.imag])
        """
    ],
    "free_distance": [
        """
        def free_distance(points, radius):
            least = float("inf")
            for x, y in points:
                if x >= 0 and -radius <= y <= radius:
                    least = min(least, x - radius * np.cos(np.arcsin(y / radius)))
            return least
        """,
        """
        def free_distance(points, radius):
            x, y = points.T
            travel = x - np.sqrt(radius**2 - y**2)  # NaN beside the lane, and negative behind
            return min(travel[travel > 0], default=np.inf)
        """,
    ],
    "dodge": [
        ("ahead(points, 0.27) > 0.3", "ahead(points, 0.25) >= 0.08"),
        ("ahead(points, 0.27) > 0.3", "ahead(points, 0.3) >= 1"),
        """
        def dodge(points):
            x, y = points.T
            in_box = (x < 0.6) & (abs(y) < 0.28)
            if not in_box.any():
                return [5, 0]
            return [0, -2 if y[in_box].mean() > 0 else 2]
        """,
        """
        def dodge(points):
            free = ahead(points, 0.29)
            if free > 0.9:
                return 0.3, 0
            y = points[:, 1]
            return 0.1 * (free > 0.3), 0.5 if (y < 0).sum() > (y > 0).sum() else -0.5
        """,
    ],
    "roam": [
        """
        def roam(scan, previous):
            return (0.5, 0) if ahead(scan.points, 0.3) > 0.4 else (0, 1.2)
        """,
        """
        def roam(scan, previous):
            free = ahead(scan.points, 0.28)
            if previous[1] and free < 1:
                return previous
            if free > 0.4:
                return 0.3, 0
            near = scan.angles[scan.ranges < 1]
            return 0, -np.copysign(0.8, near.sum())
        """,
    ],
    "safe_speed": [
        """
        def safe_speed(free, delay, braking):
            if free <= 0:
                return 0
            a, b, c = 1 / (2 * braking), delay, -free
            return (-b + (b * b - 4 * a * c) ** 0.5) / (2 * a)
        """,
        """
        def safe_speed(free, delay, braking):
            if not 0 < free < np.inf:
                return max(free, 0)
            return np.roots([0.5 / braking, delay, -free]).max()
        """,
    ],
    "find_gaps": [
        """
        def find_gaps(ranges, angles, headings, radius, reach):
            points, is_open = points_of(ranges, angles), [0]
            for c, s in zip(np.cos(headings), np.sin(headings)):
                is_open.append(int(ahead(points @ [[c, -s], [s, c]], radius) > reach))
            edges = np.diff([*is_open, 0])
            return np.column_stack([headings[edges[:-1] > 0], headings[edges[1:] < 0]])
        """,
        """
        def find_gaps(ranges, angles, headings, radius, reach):
            from itertools import groupby

            def is_open(heading):
                return ahead(points_of(ranges, angles - heading), radius) >= reach

            runs = [list(run) for kind, run in groupby(headings[::-1], is_open) if kind]
            return [(min(run), max(run)) for run in runs]
        """,
    ],
}
