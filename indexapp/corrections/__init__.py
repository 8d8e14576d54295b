"""What is published follows its data: one case for each cause, with a part for each level, value or file it touches."""
