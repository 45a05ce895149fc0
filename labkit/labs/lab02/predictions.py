"""The predictions of lab 02."""

from labkit.course import Prediction

PREDICTIONS = [
    Prediction(
        "close_post",
        "A round post stands 60 mm from the shoulder, and the first link is 100 mm long. Which "
        "shape do the colliding poses make, with φ₁ to the right and φ₂ upwards?",
        choices=[
            "A disc, like the post",
            "A long, slanting island",
            "A band from bottom to top",
            "A band from left to right",
        ],
        answer="A band from bottom to top",
        replies={
            "A disc, like the post": "C-space is not a picture of the room. Each of its points is "
            "a whole arm, and very different arms touch the same post.",
            "A long, slanting island": "So it is for a post that only the second link can reach: "
            "bending the elbow gets round it. Does that help here?",
            "A band from left to right": "That would be an elbow angle that collides wherever "
            "the shoulder points. But the arm can always point away from the post.",
        },
        explanation="While the first link lies on the post, no φ₂ helps, so a whole range of φ₁ "
        "is walled off. The two wings are where the second link folds back on to the post. Drag "
        "the post outwards, and the wall opens.",
    ),
    Prediction(
        "two_posts",
        "Two posts stand in the first link's way, at φ₁ = 90° and 270°. Into how many separate "
        "regions do they cut the free poses?",
        choices=["1", "2", "3", "4"],
        answer="2",
        replies={
            "1": "So it is with one post: the arm can go round the other way. Now a post waits "
            "there too.",
            "3": "The square does show three strips. But look at what its outer two touch.",
            "4": "Elbow left and elbow right are not apart: the elbow can straighten, and bend "
            "the other way.",
        },
        explanation="The strips at the left and right edges are one region, joined at φ₁ = 0°. "
        "One cut does not part a doughnut, and two cuts make two pieces. The arm is on one side of "
        "the posts or the other, and no planner can change that.",
    ),
    Prediction(
        "couplers_in_line",
        "In the middle of the workspace, a degree at the motors moves the tip by about a "
        "millimetre. How far can it move the tip as the couplers come into line?",
        choices=["Less and less, down to nothing", "About as far as before", "More and more"],
        answer="More and more",
        replies={
            "Less and less, down to nothing": "That is the other kind of singularity, at a "
            "straight elbow. Think of a tight washing line: slacken it a hair, and how far does "
            "its middle sag?",
            "About as far as before": "The elbows do move as far as before. But the tip is where "
            "two circles meet, and these circles now barely touch.",
        },
        explanation="The ellipse grows without bound. With the couplers in line, the tip can move "
        "across them while both motors are locked: it gains a direction that nothing controls. "
        "This happens inside the workspace, where nothing warns you. The rig's couplers add up "
        "to 260 mm and its elbows are never more than 250 mm apart, so it cannot get there.",
    ),
    Prediction(
        "round_the_maze",
        "The probe goes once round the maze, counter-clockwise. What does the point (φ₁, φ₂) do?",
        choices=[
            "A loop, counter-clockwise",
            "A loop, clockwise",
            "A figure of eight",
            "A trip right round the torus",
        ],
        answer="A loop, clockwise",
        replies={
            "A loop, counter-clockwise": "Bending and stretching would keep the sense. But try it: "
            "to the right, both angles fall. Upwards, φ₁ falls and φ₂ rises.",
            "A figure of eight": "Where it crossed itself, one pair of angles would stand for two "
            "places. That takes a singularity, and the maze is clear of them.",
            "A trip right round the torus": "That would take a whole turn of a motor. These only "
            "swing to and fro, by less than 100°.",
        },
        explanation="The maze's image is mirrored, as the red arrows show. It is also bent, as the "
        "grid shows, and its walls are thicker by the probe's radius. Press ▶: the two pictures "
        "turn opposite ways.",
    ),
]
