"""The predictions of lab 03."""

from labkit.course import Prediction

PREDICTIONS = [
    Prediction(
        "blocked",
        "Running freely, motor 2's sensor reads 22 mA. What does it read once the lever is "
        "blocked? The duty stays at 20 %.",
        unit="mA",
        answer=(62, 82),
        replies={
            (
                0.0,
                18.0,
            ): "A motor that stands still does no work, but it still takes power. All of it "
            "heats the winding.",
            (18, 30): "The duty sets the voltage, and not the current. What opposed that voltage "
            "while the motor turned?",
            (55, 62): "That is u·i. The electronics add their 13 mA.",
            (280, 320): "That flows in the winding. The sensor sees it a fifth of the time.",
            (1400, 1500): "That takes full duty. At 20 % the winding sees only 1 V.",
        },
        explanation="Running freely, the motor generates most of what it is given. "
        "Once the lever is blocked, kω vanishes and the reading jumps to 72 mA. Notice "
        "the bump at the start: a motor that is speeding up looks a little like a blocked one. "
        "Your equation is off wherever the speed changes fast, because the servo reports the mean "
        "speed of the last 40 ms.",
    ),
    Prediction(
        "late",
        "With Kp = 1.5 the levers overshoot, and are at rest within half a second. What do they do "
        "if every command acts one cycle, 40 ms, later?",
        choices=[
            "The same, 40 ms later",
            "They ring for longer, and then rest",
            "They swing wider and wider",
            "They stop short of each other",
        ],
        answer="They swing wider and wider",
        replies={
            "The same, 40 ms later": "That would be so if the commands were fixed beforehand. But "
            "each answers a reading, and the levers have moved on since.",
            "They ring for longer, and then rest": "So they do at half this gain. Here each swing "
            "gains more from the late push than friction takes from it.",
            "They stop short of each other": "A late push is no weaker. It also ends late, when "
            "the levers have already passed each other.",
        },
        explanation="The motors are still pushing when the levers have crossed, and so feed "
        "each swing. Only the limit on the duty keeps the gap from growing beyond some 140°.",
    ),
    Prediction(
        "hurry",
        "Nothing is in the way, and the hand hurries lever 1 to and fro. Which motor draws more "
        "current?",
        choices=["Motor 1, in the hand", "Motor 2, which follows", "Both draw the same"],
        answer="Motor 1, in the hand",
        replies={
            "Motor 2, which follows": "It does the moving. But it turns the way that it is driven, "
            "so what it generates cancels most of its voltage.",
            "Both draw the same": "Their duties are the same in size. But one motor turns with its "
            "duty, and the other is dragged against it.",
        },
        explanation="Motor 1 pulls back while the hand drags it on, so kω adds to its voltage. It "
        "peaks at 68 mA, and motor 2 at 20 mA. One high current is therefore no proof of a touch.",
    ),
]
