"""Scripts that build the book's other forms. None of this is installed with the package."""
