"""One folder for each lab: its exercises, figures, diagrams and puzzles.

No lab imports another, and nothing outside this package imports a lab.
"""
