"""The functions that cards name, to read a data set or to make it again."""
