"""A ruined shrine on a peak at night."""
