"""Work on motifs alone: selecting, editing, converting, comparing and clustering them."""
