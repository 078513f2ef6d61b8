"""The routing: its columns and rows, what they say, and what in them is open to doubt."""
