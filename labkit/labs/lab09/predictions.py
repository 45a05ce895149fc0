"""The predictions of lab 09."""

from labkit.course import Prediction

PREDICTIONS = [
    Prediction(
        "report",
        "On how many pairs of the course's log will the report's method succeed?",
        choices=["Nearly all", "Clearly more than odometry", "Fewer than odometry"],
        answer="Fewer than odometry",
        replies={
            "Nearly all": "The mathematics is right, and with exact ranges it would be so. But one "
            "good pair, at another spacing, says little about this.",
            "Clearly more than odometry": "It starts from odometry's guess, so it seems that it "
            "can only improve on it. But it may move 15° from a guess that was good.",
        },
        explanation="The robot would do better with its laser switched off. On the simulated log "
        "the method succeeds half as often as odometry, and on the real one from CSAIL it loses "
        "too. Without a baseline, nobody would have noticed. (A log of your own may differ.)",
    ),
    Prediction(
        "finer_laser",
        "We replace a laser of 91 beams by one of 721, with the same noise in each range, and "
        "still join neighbours. What happens to the success rate?",
        choices=["It rises", "It stays about the same", "It falls"],
        answer="It falls",
        replies={
            "It rises": "There are eight times as many lines to count. But each is an eighth as "
            "long, and its ends shake as much as before.",
            "It stays about the same": "Each point is as good as before. But the histogram counts "
            "lines between points, and those have changed.",
        },
        explanation="The better laser does far worse. Its beams meet a wall 2 m away only 9 mm "
        "apart, and each range is uncertain by 1 cm. The line between two such points can point "
        "almost anywhere: we were making a histogram of noise.",
    ),
    Prediction(
        "corridor",
        "How many centimetres forward will your matcher say that the robot has gone?",
        unit="cm",
        answer=(-5, 5),
        replies={
            (
                20.0,
                30.0,
            ): "The guess only says where to search. Within the window, the matcher takes "
            "whatever fits best. What differs between these two scans?",
            (5.0, 20.0): "It does not blend scans and guess: it takes the best fit within 30 cm.",
        },
        explanation="None at all, although it was handed the right answer. The two scans look the "
        "same, so they fit best where they are.",
    ),
]
