"""The predictions of lab 08."""

from labkit.course import Prediction

PREDICTIONS = [
    Prediction(
        "wall",
        "The robot faces a long, straight wall. What shape does the wall make in a plot of the "
        "range r against the angle α?",
        choices=["A level line", "A V, with a sharp tip", "A U, with a round bottom", "An arch"],
        answer="A U, with a round bottom",
        replies={
            "A level line": "That is the same range in every direction: a round room, with the "
            "robot in its middle.",
            "A V, with a sharp tip": "The shortest beam is indeed in the middle. But turn it by a "
            "degree, and its spot slides along the wall, square to the beam. Does it get longer?",
            "An arch": "Then the beam that meets the wall squarely would be the longest.",
        },
        explanation="The beam that meets the wall squarely is the shortest, and its neighbours "
        "are hardly longer. Beams that graze the wall grow without bound.",
    ),
    Prediction(
        "wedge",
        "A robot meets all four requirements, and its turns are always away from the nearest "
        "point. It drives into a room that narrows to a tip. What happens?",
        choices=[
            "It turns round at once, and drives out",
            "It hits a wall",
            "It stands quite still",
            "It turns left and right, over and over",
        ],
        answer="It turns left and right, over and over",
        replies={
            "It turns round at once, and drives out": "For that it must keep turning one way, and "
            "face a wall on the way round. Where is the nearest point then?",
            "It hits a wall": "It stops in time, and a disc needs no room to turn.",
            "It stands quite still": "It is never idle: if it does not drive, it turns.",
        },
        explanation="Turning away from one wall swings that wall out of view and the other into "
        "it, so it turns back. Each decision is sensible, but the way out begins with "
        "getting worse, and one scan cannot tell the robot that it is halfway through something. "
        "Only a lucky slip of the wheels ever frees it.",
    ),
    Prediction(
        "late",
        "The laser scans every 0.2 s, and from a scan to the brakes takes 0.1 s. You put that "
        "0.1 s into your formula, with 1 m of room. A hundred robots drive at the speed it gives. "
        "At some moment, a box drops 1 m in front of each. How many hit it?",
        unit="robots",
        answer=(90, 100),
        replies={
            (0.0, 10.0): "That needs a scan at the very moment when the obstacle appears. Why "
            "should there be one?",
            (35.0, 65.0): "So it would be if you had allowed for the average wait for a scan. "
            "You have allowed for none.",
        },
        explanation="All of them. The obstacle appears between two scans, and the robot drives on "
        "blind for up to 0.2 s. Allow for the average, 0.2 s in all, and half still hit it. "
        "Safety needs the longest delay: 0.3 s.",
    ),
    Prediction(
        "door",
        "A door 50 cm wide is 1 m straight ahead, and beams pass through it over 28°. The robot "
        "is 40 cm wide. Over how many degrees could it drive straight through?",
        unit="°",
        answer=(4, 8),
        replies={
            (20.0, 25.0): "That is how wide the robot looks from 1 m away. The question is how "
            "much is left beside it.",
            (25.0, 30.0): "A beam has no width. On the outermost of them, half of the robot "
            "would be in the wall.",
            (14.0, 19.0): "That keeps clear of one side of the door. There are two.",
        },
        explanation="Under 6°. The robot's centre must keep 20 cm from each side, which leaves it "
        "10 cm of the 50. For the centre, every obstacle is larger by the robot's radius.",
    ),
]
