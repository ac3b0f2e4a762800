"""Pictures, text art and LaTeX documents."""
