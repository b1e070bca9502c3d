"""Seasons in which cars are at branches, and rentals may go one way."""
