ROUTES = {
    "lever_tip": [
        """
        def lever_tip(phi, length):
            tip = length * np.exp(1j * phi)
            return [tip.real, tip.imag]
        """
    ],
    "path_length": [
        """
        def path_length(poses):
            total = 0
            for k in range(1, len(poses)):
                total += np.hypot(poses[k, 0] - poses[k - 1, 0], poses[k, 1] - poses[k - 1, 1])
            return total
        """,
        """
        def path_length(poses):
            return np.linalg.norm(np.diff(poses[:, :2], axis=0), axis=1).sum()
        """,
    ],
    "poses_near": [
        """
        def poses_near(poses, point, radius):
            return [pose for pose in poses if np.linalg.norm(pose[:2] - point) < radius]
        """,
        ("distances < radius", "~(distances >= radius)"),
    ],
    "farthest": [
        ("poses[:, :2] - poses[0, :2]", "poses[:, :2].copy()\n    offsets -= poses[0, :2]"),
        ("poses[:, :2] - poses[0, :2]", "(poses - poses[0])[:, :-1]"),
    ],
}
