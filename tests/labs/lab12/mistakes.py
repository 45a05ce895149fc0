RISE = "cost(optimise(graph.plus(loop))) - cost(graph) < 11.3"

MISTAKES = {
    "icp_step": [
        ("J, -r", "J, r", "doubles the gaps"),
        ("< reach", "< np.inf", "further apart than `reach`"),
        (
            "n[:, 1] * p[:, 0] - n[:, 0] * p[:, 1]",
            "n[:, 0] * p[:, 1] - n[:, 1] * p[:, 0]",
            "wrong way",
        ),
        ("* p[:, ", "* q[:, ", "not its partner"),
        (" - n[:, 0]", " + n[:, 0]", "mirrors"),
        ("np.sum(n * (p - q), axis=1)", "distances[near]", "along the normal"),
    ],
    "update_grid": [
        ("(crossed & ~struck)", "crossed", "counts both"),
        ("np.log((1 - if_wall) / (1 - if_free))", "-hit", "does not simply undo"),
        ("+ crossing", "- crossing", "negative already"),
        ("np.log(", "(", "add the logarithm"),
        ("(crossed & ~struck)", "~struck", "no beam has reached"),
    ],
    "residuals": [
        ("-a[:, 2])", "0)", "map's frame"),
        ("-a[:, 2])", "a[:, 2])", "minus its heading"),
        ("-a[:, 2])", "-b[:, 2])", "b's heading"),
        ("wrap(", "(", "whole turn"),
        ("wrap(turns - motions[:, 2])", "wrap(turns) - motions[:, 2]", "Wrap last"),
    ],
    "edge_jacobian": [
        ("rotate(b[:2] - a[:2], -a[2])", "0, 0", "another direction"),
        ("rotate(b[:2] - a[:2], -a[2])", "b[:2] - a[:2]", "as a sees it"),
        ("b[:2] - a[:2]", "a[:2] - b[:2]", "swing to the right"),
        ("np.sin(a[2])", "-np.sin(a[2])", "turned the wrong way"),
    ],
    "gauss_newton_step": [
        (
            "    J = np.zeros",
            "    sigmas = sigmas**0\n    J = np.zeros",
            "Divide each by its sigma",
        ),
        ("    J = np.zeros", "    sigmas = sigmas**2\n    J = np.zeros", "does the squaring"),
        (" / sigmas.reshape(-1, 1)", "", "rows of J"),
        ("J[:, 3:], -r.ravel())[0]", "J, -r.ravel())[0][3:]", "put back afterwards"),
        ("-r.ravel()", "r.ravel()", "doubles"),
        ("poses + np", "np", "That is the step"),
    ],
    "believable": [
        (" - cost(graph)", "", "whole cost"),
        ("optimise(graph.plus(loop))", "graph.plus(loop)", "gap before optimising"),
        (RISE, "np.hypot(*misfits(*graph.plus(loop)[:3])[-1, :2]) < 2", "gap before optimising"),
        (
            RISE,
            "np.hypot(*misfits(*optimise(graph.plus(loop))[:3])[-1, :2]) < 0.05",
            "own residual",
        ),
        ("11.3", "3", "limit"),
        ("11.3", "300", "limit"),
        ("<", ">", "wrong way round"),
        (RISE, "True", "every loop"),
        (" < 11.3", "", "True or False"),
    ],
}
