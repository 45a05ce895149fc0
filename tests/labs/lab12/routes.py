ROUTES = {
    "icp_step": [
        ("np.linalg.lstsq(J, -r)[0]", "tuple(-np.linalg.solve(J.T @ J, J.T @ r))"),
        """
        def icp_step(a, normals, b, reach):
            rows, gaps = [], []
            for p in b:
                k = np.argmin(np.linalg.norm(a - p, axis=1))
                if np.linalg.norm(a[k] - p) <= reach:
                    rows.append([*normals[k], normals[k] @ rotate(p, np.pi / 2)])
                    gaps.append(normals[k] @ (a[k] - p))
            return np.linalg.pinv(rows) @ gaps
        """,
    ],
    "update_grid": [
        """
        def update_grid(log_odds, struck, crossed, if_wall, if_free):
            new = log_odds.copy()
            new[crossed] += np.log(1 - if_wall) - np.log(1 - if_free)
            new[struck] = log_odds[struck] + np.log(if_wall) - np.log(if_free)
            return new
        """,
        """
        def update_grid(log_odds, struck, crossed, if_wall, if_free):
            wall = np.where(struck, if_wall, np.where(crossed, 1 - if_wall, 1))
            free = np.where(struck, if_free, np.where(crossed, 1 - if_free, 1))
            return np.log(np.exp(log_odds) * wall / free)
        """,
    ],
    "residuals": [
        ("wrap(turns - motions[:, 2])", "np.angle(np.exp(1j * (turns - motions[:, 2])))"),
        """
        def residuals(poses, edges, motions):
            rows = []
            for (a, b), (x, y, turn) in zip(edges, motions):
                z = complex(*(poses[b] - poses[a])[:2]) * np.exp(-1j * poses[a][2])
                rows.append([z.real - x, z.imag - y, wrap(poses[b][2] - poses[a][2] - turn)])
            return rows
        """,
    ],
    "edge_jacobian": [
        """
        def edge_jacobian(a, b):
            def r(both):
                return residuals(both.reshape(2, 3), np.array([(0, 1)]), np.zeros((1, 3)))[0]

            both = np.append(a, b)
            return np.transpose([(r(both + 1e-6 * unit) - r(both)) / 1e-6 for unit in np.eye(6)])
        """,
        """
        def edge_jacobian(a, b):
            c, s, (dx, dy, _) = np.cos(a[2]), np.sin(a[2]), b - a
            return [
                [-c, -s, -s * dx + c * dy, c, s, 0],
                [s, -c, -c * dx - s * dy, -s, c, 0],
                [0, 0, -1, 0, 0, 1],
            ]
        """,
    ],
    "gauss_newton_step": [
        """
        def gauss_newton_step(poses, edges, motions, sigmas):
            H, g = np.zeros((poses.size, poses.size)), np.zeros(poses.size)
            for (a, b), r, sigma in zip(edges, misfits(poses, edges, motions), sigmas):
                J, at = slopes(poses[a], poses[b]), np.r_[3 * a : 3 * a + 3, 3 * b : 3 * b + 3]
                H[np.ix_(at, at)] += J.T @ np.diag(sigma**-2) @ J
                g[at] += J.T @ (r / sigma**2)
            H[:3, :3] += np.eye(3)
            new = poses - np.linalg.solve(H, g).reshape(-1, 3)
            new[:, 2] = wrap(new[:, 2])
            return new
        """,
        ("np.linalg.lstsq(J[:, 3:], -r.ravel())[0]", "-np.linalg.pinv(J[:, 3:]) @ r.flatten()"),
    ],
    "believable": [
        ("11.3", "7.8"),
        ("11.3", "50"),
        """
        def believable(graph, loop):
            both = graph.plus(loop)
            J = np.zeros((len(both.edges), 3, len(both.poses), 3))
            for k, (a, b) in enumerate(both.edges):
                J[k, :, a], J[k, :, b] = np.hsplit(slopes(*both.poses[[a, b]]), 2)
            J = J[:, :, 1:].reshape(both.sigmas.size, -1) / both.sigmas.reshape(-1, 1)
            spread = J[-3:] @ np.linalg.inv(J[:-3].T @ J[:-3]) @ J[-3:].T + np.eye(3)
            gap = misfits(*both[:3])[-1] / loop.sigma
            return gap @ np.linalg.solve(spread, gap) < 11.3
        """,
    ],
}
