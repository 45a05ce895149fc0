ROUTES = {
    "to_robot": [
        """
        def to_robot(goal, position, heading):
            seen = complex(*(goal - position)) * np.exp(-1j * np.radians(heading))
            return seen.real, seen.imag
        """,
        """
        def to_robot(goal, position, heading):
            c, s = np.cos(np.radians(heading)), np.sin(np.radians(heading))
            return np.linalg.solve([[c, -s], [s, c]], goal - position)
        """,
    ],
    "predict": [
        """
        def predict(g, strides):
            position, heading = np.zeros(2), 0
            for gait in strides:
                motion = np.array(gecko.cycle_motion(*gait)) / 2
                position += rotate(motion[:2], np.radians(heading))
                heading += motion[2]
            return to_robot(g, position, heading)
        """,
        """
        def predict(g, strides):
            if len(strides) == 0:
                return list(g)
            forward, left, turn = gecko.cycle_motion(*strides[0])
            after = rotate([g[0] - forward / 2, g[1] - left / 2], -np.radians(turn) / 2)
            return predict(after, strides[1:])
        """,
    ],
    "choose": [
        """
        def choose(g, gaits, cost):
            return np.array(gaits)[np.argmin([cost(predict(g, [gait])) for gait in gaits])]
        """,
        """
        def choose(g, gaits, cost):
            least = np.inf
            for x1, x2 in gaits:
                if (value := cost(my_predict(g, [(x1, x2)]))) <= least:
                    best, least = [x1, x2], value
            return best
        """,
    ],
    "drive": [
        """
        def drive(robot, goal, planner, limit):
            position, heading = robot.look()
            while limit > 0 and np.linalg.norm(goal - position) >= 0.5:
                x1, x2 = planner(to_robot(goal, position, heading))
                robot.stride(x1=x1, x2=x2)
                position, heading = robot.look()
                limit -= 1
            return robot
        """,
        """
        def drive(robot, goal, planner, limit):
            g = my_to_robot(goal, *robot.look())
            gait = planner(list(g))
            if limit and distance(g) > 0.5:
                robot.stride(*gait)
                drive(robot, goal, planner, limit - 1)
        """,
    ],
    "cost": [
        ("/ 12", "/ 18"),
        ("/ 12", "/ 5"),
        ("distance(g) + abs(bearing) / 12", "distance(g) / 0.9 + abs(bearing) / 15"),
        ("abs(bearing) / 12", "(bearing / 40) ** 2"),
    ],
    "look_ahead": [
        """
        def look_ahead(g, gaits, cost):
            def best_sequel(after):
                return cost(my_predict(after, [my_choose(after, gaits, cost)]))

            return my_choose(g, gaits, best_sequel)
        """,
        """
        def look_ahead(g, gaits, cost):
            table = np.array([[cost(predict(g, [a, b])) for b in gaits] for a in gaits])
            return gaits[table.min(axis=1).argmin()]
        """,
    ],
    "closed_form": [
        ("q * (1 - q**n) / (1 - q)", "(q ** (n + 1) - q) / (q - 1)"),
        "closed_form = q**n * (g + q * t / (1 - q)) - q * t / (1 - q)",
    ],
}
