"""The predictions of lab 11."""

from labkit.course import Prediction

_TURNS = "It turns round in its tightest circle, and arrives."
_STANDS = "It stays where it is, for ever."
_LEAVES = "It walks straight on, since neither side is better."

PREDICTIONS = [
    Prediction(
        "goal_behind",
        "The last goal, (0, −5), lies straight behind the robot. What does `greedy` do?",
        choices=[_TURNS, _STANDS, _LEAVES],
        answer=_STANDS,
        replies={
            _TURNS: "That is what you would do, because you see the whole curve. The planner sees "
            "only its first stride.",
            _LEAVES: "Left and right are about equally good. But a curve is better than "
            "walking straight on, and one of the eleven gaits is better than any curve.",
        },
        explanation="Every real stride is predicted to end further away, so (0, 0) is the cheapest "
        "gait. The robot straightens up, and then decides the same again and again. This is a "
        "local minimum: things must get worse before they can get better. It also gives up "
        "just short of (8, 0), where no stride seems to bring it closer.",
    ),
    Prediction(
        "how_deep",
        "Keep the plain distance as the cost, and the goal five legs straight behind. How many "
        "strides ahead must a planner look before it sets off?",
        unit="strides",
        answer=(8, 12),
        replies={
            (
                1.0,
                3.0,
            ): "After so few strides it has hardly begun to turn, and is further away than "
            "at the start.",
            (
                4.0,
                7.0,
            ): "By then it can have turned side on, and that is where it is furthest away. "
            "It must also see itself come back.",
        },
        explanation="Ten. No shorter plan ends nearer than it began, and there are 11¹⁰, or 26 "
        "billion, plans of that length. A second stride gets the robot the last bit to (8, 0), "
        "and changes nothing for the goal behind. A cost that knows about turning does more "
        "here than trying every plan that we could afford.",
    ),
    Prediction(
        "weak_robot",
        "The ideal robot takes 20 strides to (−9, 1). How many will the weak one "
        "take in the closed loop?",
        unit="strides",
        answer=(17, 24),
        replies={
            (25.0, 45.0): "It would be so if every stride did only 60 % of its work. But the robot "
            "walks as fast as before, and much of the way needs no turning.",
            (
                46.0,
                1000.0,
            ): "Every one of its predictions is wrong. But each has to last for only one stride.",
        },
        explanation="19, no more than before. It takes a wider curve, and simply steers for "
        "longer. The same robot, playing the plan blindly, ends up far from the goal.",
    ),
]
