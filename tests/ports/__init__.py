"""Two implementations of spec/ in other languages, and edits that make them wrong or different."""
