"""The predictions of lab 06."""

from labkit.course import Prediction

PREDICTIONS = [
    Prediction(
        "survives",
        "The letter can also be mirrored, or stretched along i. Which of the two changes h₁?",
        choices=["Only the mirror", "Only the stretch", "Both", "Neither"],
        answer="Only the stretch",
        replies={
            "Only the mirror": "A mirror turns x into −x, and h₁ holds only squares. But does a "
            "stretch do the same to x² as to y²?",
            "Both": "A mirror turns x into −x. That flips η₁₁, but h₁ holds only squares.",
            "Neither": "Dividing by a power of the area undoes a change of size that is the same "
            "in all directions. A stretch is not.",
        },
        explanation="h₁ adds up squared distances from the centroid, and a mirror keeps those. A "
        "stretch does not: squeezed to 0.6, the letter's h₁ grows by a third. An invariant holds "
        "only for the changes that it was built for, and a linkage does stretch.",
    ),
    Prediction(
        "hardest",
        "In which maze will Chen's method be furthest out in the angle, on average?",
        choices=["islands", "letters", "pebbles", "About the same in all three"],
        answer="pebbles",
        replies={
            "islands": "A bar, a disc, a triangle and a box are easy to tell apart, even bent.",
            "letters": "Their shapes are intricate, but that only helps to tell them apart.",
            "About the same in all three": "The method first decides which island is which. Is "
            "that equally easy in all three?",
        },
        explanation="Equal discs differ only by what the linkage does to them, and the scaling "
        "blows that up to the full range. So a pebble's identity tells where it lies in the map, "
        "and not which pebble it is. Everything after rests on that wrong decision.",
    ),
    Prediction(
        "other_body",
        "The arm maps the same maze twice, once with each elbow. How many of its maps will the "
        "polar method match with the five-bar's?",
        choices=["Both", "One of them", "Neither"],
        answer="One of them",
        replies={
            "Both": "Both show the same maze. But the method only squeezes, bends and turns a map. "
            "Is that all that can lie between two bodies?",
            "Neither": "The arm does stretch and bend the maze quite differently, but those are "
            "just what the method undoes.",
        },
        explanation="With its elbow on the left, the arm's map is a mirror image of the maze, like "
        "the five-bar's. With the elbow on the right it is not, because the same turn of the "
        "elbow now draws the tip in where it pushed it out. "
        "No turn or bend brings a map home to its mirror image.",
    ),
]
