ROUTES = {
    "label": [
        """
        def label(position, heading):
            points = complex(*position) + (5 + 1j * np.array([1, 0, -1])) * np.exp(1j * heading)
            return [(round(point.real), round(point.imag)) for point in points]
        """,
    ],
    "route": [
        """
        def route(visited, goals, start):
            ways, seen = [[start]], {start}
            for way in ways:
                i, j = way[-1]
                if goals[i, j]:
                    return np.array(way[1:])
                for cell in (i, j - 1), (i - 1, j), (i, j + 1), (i + 1, j):
                    inside = min(cell) >= 0 and cell[0] < len(goals) and cell[1] < len(goals[0])
                    if inside and cell not in seen and (visited[cell] or goals[cell]):
                        seen.add(cell)
                        ways.append(way + [cell])
            return []
        """,
        """
        def route(visited, goals, start):
            waves = [goals]
            while not waves[-1][start]:
                wider = waves[-1] | (binary_dilation(waves[-1]) & visited)
                if (wider == waves[-1]).all():
                    return []
                waves.append(wider)
            way = [start]
            for wave in waves[-2::-1]:
                way.append(next(c for c in np.argwhere(wave) if abs(c - way[-1]).sum() == 1))
            return way[1:]
        """,
    ],
    "is_wall": [
        """
        def is_wall(distances):
            gains = -np.diff(distances)
            return len(gains) >= 5 and all(gains[-5:] < 0.25) and distances[-1] <= 2
        """,
        """
        def is_wall(distances):
            best, idle = distances[0], 0
            for distance in distances[1:]:
                best, idle = (distance, 0) if distance < best - 0.4 else (best, idle + 1)
            return idle >= 6 and distances[-1] < 3
        """,
    ],
}
