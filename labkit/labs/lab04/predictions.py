"""The predictions of lab 04."""

from labkit.course import Prediction

PREDICTIONS = [
    Prediction(
        "in_a_corner",
        "The shy robot drives into a corner of 60°. What is it doing half a minute later?",
        choices=[
            "Pushing into the tip, its wheels slipping",
            "Trembling on one spot, clear of the walls",
            "Turning round and round on the spot",
            "Driving in and backing out, over and over",
        ],
        answer="Trembling on one spot, clear of the walls",
        replies={
            "Pushing into the tip, its wheels slipping": "Two walls do not cancel. Each reverses "
            "one wheel, so both together make it back away.",
            "Turning round and round on the spot": "Half a turn would give it a clear view, and it "
            "would leave. It never gets that far.",
            "Driving in and backing out, over and over": "It does, but by millimetres. It backs "
            "away only while it sees the walls, and forgets them as soon as it does not.",
        },
        explanation="The left wall turns it to the right, where the right wall turns it back. It "
        "ends up facing the tip, where both sensors give about 0. Nothing is wrong with any single "
        "decision. Set the corner to 60° below, and watch.",
    ),
    Prediction(
        "the_jump",
        "With w = 3, the neuron rests near −1. You raise a slowly from −3. At which a does the "
        "output jump up?",
        answer=(1.0, 1.7),
        replies={
            (-0.3, 0.3): "A neuron without feedback changes sign there. But this one's own wire "
            "still adds 3 · (−1) to the sum, and holds it down.",
            (2.5, 4): "That would cancel the own wire at full strength. But as the output creeps "
            "up from −1, its own wire weakens too, and it gives way much sooner.",
        },
        explanation="It jumps at about 1.3. To see it, set w = 3 below, and raise a.",
    ),
    Prediction(
        "what_evolves",
        "What will the fittest robot do in a sharp corner?",
        choices=[
            "Turn once and leave, like the MRC",
            "Tremble, like its ancestor",
            "Back out the way that it came",
            "Drive into the wall and stay there",
        ],
        answer="Drive into the wall and stay there",
        replies={
            "Turn once and leave, like the MRC": "That is what we want, but every turn costs "
            "points, and there is a way to lose none.",
            "Tremble, like its ancestor": "Trembling earns next to nothing, and a small change of "
            "the weights can beat it.",
            "Back out the way that it came": "Reversing counts as negative speed, so that would be "
            "the least fit of all.",
        },
        explanation="It ignores its sensors, and presses against the wall with both wheels at full "
        "speed. That is a perfect score of 1.00. A search gives you what you measure, and not "
        "what you meant. If yours scores less, your search has stopped on a lower hilltop: let it "
        "make larger changes, or try another seed.",
    ),
]
