"""The search for the cheapest sensors that work under noise. It proposes; the checker proves."""
