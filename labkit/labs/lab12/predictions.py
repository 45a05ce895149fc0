"""The predictions of lab 12."""

from labkit.course import Prediction

PREDICTIONS = [
    Prediction(
        "door",
        "A shut door is struck in 20 scans. Then it is opened, and the beams cross its cell. After "
        "how many more scans does the grid think the cell more likely free than not?",
        unit="scans",
        answer=(38, 52),
        replies={
            (
                0.0,
                10.0,
            ): "You would believe your eyes at once. The grid does not: it has no idea that "
            "things change, and weighs the oldest scan like the newest.",
            (
                10.0,
                30.0,
            ): "That would be so if a crossing said as much as a hit. Compare your two factors.",
        },
        explanation="It takes 45 scans. A hit multiplies the odds by 6, and a crossing divides "
        "them by only 2.25. Robots that live among doors therefore put a limit on the log-odds.",
    ),
    Prediction(
        "steps",
        "There are some 200 unknowns, and some nodes are metres out. Which step will be the first "
        "that moves no node by more than a centimetre?",
        answer=(3, 5),
        replies={
            (
                0.0,
                2.5,
            ): "If the residuals were linear in the poses, one step would do it all. But a turn "
            "moves the nodes along arcs, and the step follows their tangents.",
            (
                10.0,
                1e9,
            ): "Nudging one pose at a time would take that long. But each step solves for all "
            "of them together, and is wrong only by what the tangents miss.",
        },
        explanation="The third or fourth. The first step does nearly everything, and each further "
        "one is a small fraction of the one before.",
    ),
    Prediction(
        "false_loop",
        "We add this one false loop to the dozens of true edges, and trust it no more than a true "
        "loop. What does optimising do to the map?",
        choices=[
            "It is outvoted, and little changes",
            "The walls blur near the two places",
            "Much of the building is wrecked",
        ],
        answer="Much of the building is wrecked",
        replies={
            "It is outvoted, and little changes": "Least squares is no vote. An edge pulls in "
            "proportion to its residual, and this one's is over a hundred sigmas.",
            "The walls blur near the two places": "The two places cannot meet unless everything "
            "between them gives way.",
        },
        explanation="Squares make one large residual dearer than many small ones, so the optimiser "
        "bends every edge on the way. A missed loop leaves some drift; a false one ruins the map.",
    ),
    Prediction(
        "gap_left",
        "Before optimising, the false loop's residual is about the distance between its two "
        "places. How much of that is left afterwards?",
        choices=["Nearly all", "About half", "Less than a quarter"],
        answer="Less than a quarter",
        replies={
            "Nearly all": "The optimiser does not know which edge lies. It only finds the cheapest "
            "way to give in.",
            "About half": "So it would be between two edges. But here dozens can each give a "
            "little.",
        },
        explanation="The honest edges have taken most of the blame. In a looser graph, a false "
        "loop can end up fitting almost perfectly.",
    ),
]
