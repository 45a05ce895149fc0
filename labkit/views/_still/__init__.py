"""The picture that stands in for a panel, painted without a browser."""
