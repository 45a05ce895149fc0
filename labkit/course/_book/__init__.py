"""The course as a website, which needs no network and gives away no solution."""
