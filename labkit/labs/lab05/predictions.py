"""The predictions of lab 05."""

from labkit.course import Prediction

PREDICTIONS = [
    Prediction(
        "turn",
        "The maze is turned counter-clockwise on the bench. What does its map in C-space do?",
        choices=["It turns the same way", "It turns the other way", "It stays as it is"],
        answer="It turns the other way",
        replies={
            "It turns the same way": "So would a photograph from above. But follow the probe in "
            "the diagram: where does it go as φ₁ grows, and where as φ₂ does?",
            "It stays as it is": "The motors are fixed to the bench, not to the maze. A wall that "
            "has moved is met at other angles.",
        },
        explanation="A larger φ₁ moves the probe down and to the left, and a larger φ₂ up and to "
        "the left. That is a clockwise step, where x to y is a counter-clockwise one. So the map "
        "is a mirror image of the maze, and a bent one. Press ▶ to watch.",
    ),
    Prediction(
        "recovery",
        "Without recovery, how many per cent of the free cells does the explorer visit in the "
        "first minute? With it, about 50.",
        unit="%",
        answer=(0, 20),
        replies={
            (20.0, 45.0): "That would be so if a stall only cost time. What would ever end one?",
            (45.0, 100.0): "The neurons turn away from most walls. But one trap is enough.",
        },
        explanation="The run is over within seconds. With marks close on both sides, both neurons "
        "want to reverse. Equal wheels do not turn the vehicle, and a duty of 1 % does not move "
        "it, so nothing ever changes.",
    ),
    Prediction(
        "hasty",
        "How does this explorer's run end?",
        choices=[
            "With a full and true map",
            "With a few false walls in a full map",
            "With a nearly empty map",
            "With a motor stalled against a wall",
        ],
        answer="With a nearly empty map",
        replies={
            "With a full and true map": "What does a free probe do in the first cycle "
            "after it gets a goal, if the command is 56 ms on its way?",
            "With a few false walls in a full map": "That takes a rare mistake. This one comes "
            "with almost every new goal, and a mark is never tried again.",
            "With a motor stalled against a wall": "That is the fate of a rule which is too "
            "patient. This one gives up at once.",
        },
        explanation="The command has not even arrived when the rule gives up. Within seconds the "
        "probe is ringed by walls that do not exist. No frontier is left, so it calls the map "
        "complete.",
    ),
]
