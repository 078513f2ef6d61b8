"""From cells to a shop: finding its tables, reading each, and checking them against each other."""
