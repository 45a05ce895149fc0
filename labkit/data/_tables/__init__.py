"""Tables as people and programs write them. A file flows through these modules in this order:

lines     bytes to lines of text
cells     a line to its cells
titles    a cell to a column's name and unit
layout    where the rows begin, and which cell is which column
rows      the wanted cells of every row
numbers   cells to numbers
table     columns in labkit's units

Each imports only those before it.
"""
