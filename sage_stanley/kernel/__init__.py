"""The kernel method: from an automaton to its generating functions, and to the derivation that shows them."""
