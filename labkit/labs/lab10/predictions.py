"""The predictions of lab 10."""

from labkit.course import Prediction

_STAYS = "It stays at 90°, because its ends cannot move."
_SHARES = "It stops about halfway, and gets a little longer."
_OBEYS = "It bends to 115°, and gets longer."

_NO_STRESS = "Zero."
_ONLY_TWIST = "Some twist, but no stretch and no bend."
_HALF = "About half as much as with two feet held."

_LESS = "They shrink to about a third."
_SAME = "They hardly change."
_MORE = "They grow, because the feet grip better."

PREDICTIONS = [
    Prediction(
        "pinned",
        "The pinned limb rests at 90°, and w is 10. You ask for 115°. What does it do?",
        choices=[_STAYS, _SHARES, _OBEYS],
        answer=_OBEYS,
        replies={
            _STAYS: "A limb of fixed length would. But this one may stretch, and a longer arc "
            "fits between the same pins with more bend.",
            _SHARES: "Two springs would share the load, because a spring's price grows with the "
            "square. These prices do not: the first degree costs as much as the last.",
        },
        explanation="It obeys, and stretches by 7 %. That costs 0.7, while missing the angle by a "
        "single degree would cost 10. The cheap way of giving is used up first, and the dear one "
        "only after that. In the panel, ask for more and more, and then raise w.",
    ),
    Prediction(
        "one_foot",
        "Only one foot holds, and you ask for a very different shape. How large is the stress?",
        choices=[_NO_STRESS, _ONLY_TWIST, _HALF],
        answer=_NO_STRESS,
        replies={
            _ONLY_TWIST: "The foot would have to twist if the body kept its heading. But nothing "
            "holds the body.",
            _HALF: "Stress is no load that each foot brings along. It comes from two feet that "
            "disagree about where the body should be.",
        },
        explanation="Nothing resists. The robot takes exactly that shape, and its whole body "
        "swings round so that the foot need not twist. Try one foot in the panel, then four. "
        "Walking happens in between, on two.",
    ),
    Prediction(
        "first_guess",
        "With a stride of 90°, you add 10° to the torso in each of four strides. By how many "
        "degrees has the robot turned after them, to whichever side?",
        unit="°",
        answer=(0, 2),
        replies={
            (
                4.0,
                14.0,
            ): "The torso is bent further, but a bent body is not a turned one. A turn has "
            "to be pushed off from the feet.",
            (
                14.0,
                60.0,
            ): "That would need each stride to keep its share. But the torso swings back "
            "just as far as it swung out.",
        },
        explanation="By 0.3°. The torso now swings between −80° and 100°, which is still 180° "
        "each way, and the legs undo it as before. Only from about 20° on does the robot turn, "
        "because its limbs are forced. The best is 23°, at a stress of over 700. Left and right "
        "differ since all these walks start in one shape; from now on they get mirrored starts.",
    ),
    Prediction(
        "dearer_twist",
        "A held foot has to twist when the robot turns. Make twisting three times as dear. What "
        "happens to the turns of most gaits?",
        choices=[_LESS, _SAME, _MORE],
        answer=_SAME,
        replies={
            _LESS: "The robot would twist less if it had a cheaper way out. But missing an angle "
            "still costs more.",
            _MORE: "A held foot never slides in this model, whatever the weight. The weight only "
            "prices its turning on the spot.",
        },
        explanation="The stress more than doubles, but most turns change by under a tenth. As in "
        "the pinned limb, a weight matters only where it changes which way of giving is the "
        "cheapest. That is comforting, since the weights were a choice.",
    ),
]
