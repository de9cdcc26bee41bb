"""Ways to decide a lemma. They share the lemmas and nothing else."""
