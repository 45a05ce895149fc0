ROUTES = {
    "wheels_to_motion": [
        """
        def wheels_to_motion(left, right, track):
            turn = (right - left) / track
            return [left + turn * track / 2, turn]
        """
    ],
    "arc": [
        (
            "distance * np.sinc(turn / (2 * np.pi))",
            "2 * distance / turn * np.sin(turn / 2) if turn else distance",
        )
    ],
    "wheels_to_path": [
        """
        def wheels_to_path(start, left, right, drive):
            path = [tuple(start)]
            for k in range(len(left)):
                turns = np.array([left[k], right[k]]) / drive.ticks_per_turn
                s_l, s_r = 2 * np.pi * turns * [drive.left_diameter / 2, drive.right_diameter / 2]
                x, y, theta = step(path[-1], *motion(s_l, s_r, drive.track))
                path.append((x, y, theta % (2 * np.pi)))
            return path
        """,
        """
        def wheels_to_path(start, left, right, drive):
            path = np.zeros((len(left) + 1, 3))
            path[0] = start
            for k, (distance, turn) in enumerate(zip(*drive.motion(left, right))):
                path[k + 1] = step(path[k], distance, turn)
            return path
        """,
    ],
    "propagate": [
        ("path[k, 2]", "path[k + 1, 2]"),
        ("F @ Sigma @ F.T + G @ W @ G.T", "F @ (Sigma + G @ W @ G.T) @ F.T"),
        """
        def propagate(path, left, right, track, slip):
            def moved(values):
                return np.array(step(values[:3], *motion(*values[3:], track)))

            Sigma = np.zeros((5, 5))
            for pose, s_l, s_r in zip(path, left, right):
                at = np.array([*pose, s_l, s_r])
                J = np.transpose([moved(at + h) - moved(at) for h in 1e-7 * np.eye(5)]) / 1e-7
                Sigma[3, 3], Sigma[4, 4] = slip**2 * abs(s_l), slip**2 * abs(s_r)
                Sigma[:3, :3] = J @ Sigma @ J.T
            return Sigma[:3, :3]
        """,
    ],
    "umbmark": [
        """
        def umbmark(x_cw, x_ccw, side, track):
            alpha, beta = np.linalg.solve([[1, 1], [1, -1]], np.array([x_cw, x_ccw]) / (-2 * side))
            wider = track / (1 - 2 * alpha / np.pi)
            return wider, (side + beta * wider / 2) / (side - beta * wider / 2)
        """
    ],
    "residuals": [
        ("errors[np.isfinite(errors)]", "-np.nan_to_num(errors).T.ravel()"),
        """
        def residuals(sizes, logs, ticks_per_turn):
            drive, distances = DiffDrive(sizes[0], sizes[1], sizes[2], ticks_per_turn), []
            for log in logs:
                for believed, true in zip(reckon(drive, log)[1:], log.truth[1:]):
                    if not np.isnan(true[0]):
                        distances.append(np.hypot(*(true - believed)[:2]))
            return distances
        """,
    ],
}
