"""The predictions of lab 00."""

from labkit.course import Prediction

PREDICTIONS = [
    Prediction(
        "wheels",
        "The drive is about 11 m long, and one tick is a tenth of a millimetre. By how many "
        "millimetres will the wheels' distance differ from the true one?",
        unit="mm",
        answer=(20, 150),
        replies={
            (
                0.0,
                1.0,
            ): "An encoder does count to the last tick. But a tick becomes a distance only "
            "through the wheel's size, and who says that the data sheet has that right?",
            (
                1.0,
                20.0,
            ): "That would do for errors that go both ways and mostly cancel. This one goes "
            "the same way in every turn of the wheel.",
        },
        explanation="The wheels claim about 80 mm too much. A tyre under load is a little "
        "smaller than its data sheet says, so every turn is counted a little too long. A fine "
        "count does not make a true one.",
    ),
    Prediction(
        "what_is_left",
        "What will the next cell print?",
        choices=["`[1 2 3]`", "`[11 12]`", "`[11 12 3]`", "`[11 12 13]`"],
        answer="`[11 12 3]`",
        replies={
            "`[1 2 3]`": "So it would with numbers, or with a slice of a list. But an array is "
            "not copied when it is handed to a function, nor when it is sliced.",
            "`[11 12]`": "That is what the function returns. `readings` keeps its three places.",
            "`[11 12 13]`": "The caller's array does change, but only where the slice reaches.",
        },
        explanation="A slice is a window on the same numbers, and `+=` writes through it. "
        "`first_two = first_two + 10` would make a new array, and leave `readings` alone. Every "
        "check in this course counts a function that changes its arguments as wrong.",
    ),
]
