"""The predictions of lab 07."""

from labkit.course import Prediction

PREDICTIONS = [
    Prediction(
        "slower",
        "The wheels below roll at 30 and 50 cm/s, and the robot drives a circle. You take 20 cm/s "
        "off each. What becomes of the circle?",
        choices=["It stays as it is", "It gets tighter", "It gets wider"],
        answer="It gets tighter",
        replies={
            "It stays as it is": "The difference stays, and so does the rate of turning. But how "
            "far does the robot now get during one whole turn?",
            "It gets wider": "The robot is slower, but it turns no more slowly: that depends on "
            "the difference alone.",
        },
        explanation="It turns as fast as before at half the speed, so the radius halves. The "
        "difference of the wheels sets the rate of turning, and their ratio sets the circle.",
    ),
    Prediction(
        "larger_wheel",
        "The right wheel is 0.5 % larger than the left, and the track is 20 cm. Both count the "
        "same ticks for 8 m. How far from the straight line does the robot end?",
        unit="cm",
        answer=(50, 120),
        replies={
            (
                0.0,
                10.0,
            ): "The right wheel does roll only 4 cm further. But those 4 cm turn the robot, "
            "and it drives on in the new direction.",
            (
                120.0,
                200.0,
            ): "That would be so if it had its last heading all the way. It gains that "
            "heading bit by bit.",
        },
        explanation="About 80 cm. The extra 4 cm over a track of 20 cm are a turn of 0.2 rad. On "
        "average the heading is wrong by half of that, for 8 m.",
    ),
    Prediction(
        "farther",
        "How many times as wide, across the path, is the cloud after 8 m as after 2 m?",
        unit="times",
        answer=(6.5, 10),
        replies={
            (1.5, 2.5): "Random errors partly cancel, and so the heading's error only doubles. "
            "But the robot also drives four times as far with it.",
            (3.5, 4.5): "So it would be if the heading went wrong once, at the start. It goes on "
            "getting worse.",
            (14, 18): "That is the law for a wheel that is too large, which always errs the same "
            "way. Random slips partly cancel.",
        },
        explanation="Eight times. Four times the slips make twice the error of heading, and that "
        "acts over four times the distance. The width grows as the distance to the power 1.5.",
    ),
    Prediction(
        "and_back",
        "The robots drive 4 m ahead, and then reverse for 4 m. How wide is their cloud at home, "
        "compared with that at the far end?",
        choices=["Almost nothing", "Just as wide", "1.4 times as wide", "2.8 times as wide"],
        answer="1.4 times as wide",
        replies={
            "Almost nothing": "A wheel of the wrong size does undo its error in reverse. A random "
            "slip does not happen again backwards.",
            "Just as wide": "So it is for the slips of the way out. The way back adds its own.",
            "2.8 times as wide": "That is the cloud after 8 m straight on. But a slip swings the "
            "end about the place where it happened, and here none of those is over 4 m away.",
        },
        explanation="A slip counts by how far from the end it happened, as the crow flies. Each "
        "way has slips from 0 to 4 m away, so the variance doubles, and the width grows by √2.",
    ),
]
