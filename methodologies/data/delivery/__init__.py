"""Files that are read together, and matched to the securities that are known."""
