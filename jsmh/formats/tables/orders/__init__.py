"""The order book: what a planner keeps beside the routing, and how it joins the shop."""
