"""The predictions of lab 01."""

from labkit.course import Prediction

PREDICTIONS = [
    Prediction(
        "locked_legs",
        "Put a ball joint at both ends of each leg, and weld every slider tight. For these six "
        "rigid legs the count is F = 6. What can move?",
        choices=[
            "The plate, in all six ways",
            "The plate can turn, but not shift",
            "The legs, but not the plate",
            "Nothing: the count is wrong",
        ],
        answer="The legs, but not the plate",
        replies={
            "The plate, in all six ways": "A loose plate has six freedoms too, but these are "
            "other ones. In the panel, every move of the plate changed the length of some leg.",
            "The plate can turn, but not shift": "One ball would let it turn. Six balls in six "
            "places do not: in the panel, turning changed the legs' lengths too.",
            "Nothing: the count is wrong": "The plate is indeed held fast. But F counts the "
            "motions of every link, also those that nobody wants.",
        },
        explanation="Each leg can spin about its own axis, which makes six idle freedoms. F says "
        "how many motions there are, and not whose they are. A universal joint is a ball without "
        "that spin, which is why the real legs have one.",
    ),
    Prediction(
        "cranks",
        "Count it, and then picture it. You push the plate sideways. What happens?",
        choices=[
            "Nothing: it is a rigid frame",
            "It swings, and stays level",
            "It swings, and tilts as it goes",
            "It gives a hair, and then jams",
        ],
        answer="It swings, and stays level",
        replies={
            "Nothing: it is a rigid frame": "That is what the count says, and you counted well: "
            "five links and six hinges give 0. Here the count is wrong.",
            "It swings, and tilts as it goes": "It would tilt on two unequal cranks. Equal, "
            "parallel ones make a parallelogram with the ground and the plate.",
            "It gives a hair, and then jams": "So it would if the cranks were parallel but of "
            "different lengths. Equal ones stay parallel as they turn.",
        },
        explanation="The count is 0, yet it moves. Cover the middle crank with a finger: the outer "
        "two already move every point of the plate on a circle of the same radius. The middle "
        "one demands just that, so it demands nothing new, but the count subtracts it all the "
        "same. Steam locomotives coupled their wheels like this.",
    ),
    Prediction(
        "pen",
        "Look back at the plotter of exercise 2. Each of its bars can only swing about its "
        "hinges. What does the pen draw when the orange crank turns?",
        choices=[
            "An arc that bends towards the crank",
            "An arc that bends away from the crank",
            "An exactly straight line",
            "A slim figure of eight",
        ],
        answer="An exactly straight line",
        replies={
            "An arc that bends towards the crank": "The crank's end draws such an arc, but the "
            "rhombus does not just copy it. It stretches as the crank leaves the middle.",
            "An arc that bends away from the crank": "With a shorter crank it would. This one is "
            "exactly as long as the gap between the two feet.",
            "A slim figure of eight": "Watt's linkage draws that, and his steam engines made do "
            "with its nearly straight middle. This one does better.",
        },
        explanation="Hinges alone can draw a perfect line. Engineers looked for such a linkage "
        "for eighty years after Watt, until Peaucellier found this one in 1864. Your functions "
        "know nothing of that: they only keep seven bars from stretching.",
    ),
    Prediction(
        "workshop",
        "The workshop drills the middle pivot of the three cranks 1 mm too far to the right, and "
        "cuts that crank to fit. What is F then?",
        choices=["0", "Still 1, with a slight wobble", "2"],
        answer="0",
        replies={
            "Still 1, with a slight wobble": "A real one may wobble along, on the play in its "
            "bearings. Rigid bars have none, and a rank knows no 'nearly'.",
            "2": "A badly made machine does feel loose. But this error adds no play: it makes the "
            "middle crank disagree with the other two.",
        },
        explanation="The middle crank now says something new, the rank rises from 5 to 6, and the "
        "plate jams. Grübler is right again: his count describes a mechanism with no special "
        "geometry. An overconstrained one lives on its precision. Our five-bar repeats no "
        "constraint, so it still moves when a link comes out of the printer too long.",
    ),
]
