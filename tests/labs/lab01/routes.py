ROUTES = {
    "gruebler": [
        """
        def gruebler(links, freedoms, m):
            return m * (links - 1 - len(freedoms)) + np.sum(freedoms)
        """
    ],
    "drawings": [
        ("(5, [1, 1, 1, 1, 1, 2])", "(6, [1] * 7)"),  # with a block in the slot
        ("(5, [1, 1, 1, 1, 1, 2])", "[5, np.array([1, 2, 1, 1, 1, 1])]"),
    ],
    "stewart": [("2 + 6 * 2\nfreedoms = [2, 1, 3]", "2 + 6 * 3\nfreedoms = [1, 1, 1, 3]")],
    "stretch_rate": [
        """
        def stretch_rate(p, q, v_p, v_q):
            return np.sum((p - q) * (v_p - v_q)) / np.sqrt(np.sum((p - q) ** 2))
        """
    ],
    "braces": [
        ("(0, 0), (1, 0), (1, 1), (2, 1), (2, 2)", "(0, 0), (3, 0), (1, 1), (3, 1), (2, 2)")
    ],
    "constraints": [
        """
        def constraints(points, bars, fixed):
            columns = []
            for point, axis in np.ndindex(points.shape):
                if point not in fixed:
                    v = np.zeros(points.shape)
                    v[point, axis] = 1
                    columns.append([rate(points[a], points[b], v[a], v[b]) for a, b in bars])
            return np.transpose(columns)
        """,
        """
        def constraints(points, bars, fixed):
            rows = []
            for a, b in bars:
                dx, dy = points[b] - points[a]
                angle, row = np.arctan2(dy, dx), []
                for k in range(len(points)):
                    if k not in fixed:
                        sign = (k == b) - (k == a)
                        row += [sign * np.cos(angle), sign * np.sin(angle)]
                rows.append(row)
            return rows
        """,
    ],
    "motions": [
        """
        def motions(A):
            return [v for v in np.linalg.svd(A)[2] if np.linalg.norm(A @ v) < 1e-9]
        """,
        """
        from scipy.linalg import null_space

        def motions(A):
            return null_space(A).T
        """,
        ("np.sum(s > 1e-9)", "np.linalg.matrix_rank(A)"),
        ("Vt[rank:]", "-3 * np.cumsum(Vt[rank:], axis=0)"),  # neither unit nor at right angles
    ],
}
