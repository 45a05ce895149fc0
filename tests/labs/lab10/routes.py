ROUTES = {
    "chord": [
        """
        def chord(length, angle):
            if abs(angle) < 1e-9:
                return length
            radius = length / np.radians(abs(angle))
            return 2 * radius * np.sin(np.radians(abs(angle)) / 2)
        """,
        """
        def chord(length, angle):
            return length * np.sinc(angle / 360)
        """,
    ],
    "foot_positions": [
        """
        def foot_positions(angles, lengths, heading, position):
            def walk_along(start, facing, length, bend):
                steps = np.exp(1j * np.radians(facing + bend * (np.arange(9999) + 0.5) / 9999))
                return start + length * steps.mean()

            p, tangent = complex(*position), heading - angles[2] / 2
            q = walk_along(p, tangent + 180, lengths[2], angles[2])
            feet = [
                walk_along(p, tangent + 90, lengths[0], -angles[0]),
                walk_along(p, tangent - 90, lengths[1], angles[1]),
                walk_along(q, tangent + angles[2] + 90, lengths[3], angles[3]),
                walk_along(q, tangent + angles[2] - 90, lengths[4], -angles[4]),
            ]
            return [(foot.real, foot.imag) for foot in feet]
        """,
        """
        def foot_positions(angles, lengths, heading, position):
            feet = np.zeros((4, 2))
            for j, (i, side, end) in enumerate([(0, 1, 1), (1, -1, 1), (3, 1, -1), (4, -1, -1)]):
                way = -end * angles[2] / 2 + side * (90 - end * angles[i] / 2)
                feet[j] = my_chord(lengths[i], angles[i]) * e(way)
            feet[2:, 0] -= my_chord(lengths[2], angles[2])
            return position + feet @ np.array([e(heading), e(heading + 90)])
        """,
    ],
    "give_way": [
        """
        def give_way(before, asked, weight):
            best, least = None, np.inf
            for angle in np.arange(0, 200.5, 0.5):
                length = chord(1, before) / chord(1, angle)
                stress = weight * abs(length - 1) + 10 * abs(angle - asked)
                if 0.9 <= length <= 1.1 and stress < least:
                    best, least = angle, stress
            return best
        """,
        """
        def give_way(before, asked, weight):
            angles = np.linspace(0, 200, 1234)
            lengths = np.sinc(before / 360) / np.sinc(angles / 360)
            stress = weight * abs(lengths - 1) + 10 * abs(angles - asked)
            return angles[np.argmin(stress + 1e9 * (abs(lengths - 1) > 0.1))]
        """,
    ],
    "extras": [
        ("heading + torso / 2", "heading + 180 + torso / 2"),
        """
        half = x2 * sp.Abs(x1) / 2
        extras = (-tau - half, tau + half, tau - half, half - tau)
        """,
        """
        half = 0.5 * x2 * abs(x1)
        extras = sp.Matrix([-tau - half, tau + half, tau - half, half - tau])
        """,
    ],
    "leg": [
        ("(1 - f) * x1 * x2", "(1 - f) * sp.sign(x1) * x2 * abs(x1)"),
        """
        held = s * x2 * abs(x1) / 2
        leg = 45 + s * x1 / 2 + sp.Piecewise((held, sp.Eq(f, 1)), (x1 * x2, True))
        """,
    ],
    "mirrored": [
        ("leg.subs({x1: -x1, x2: -x2, s: -s})", "leg.subs(s, -s).subs(x2, -x2).subs(x1, -x1)"),
        ("leg.subs(", "leg.expand().xreplace("),
    ],
    "gait": [("(76, -0.26)", "np.array([76.5, -0.255])"), ("76,", "75.5,")],
}
