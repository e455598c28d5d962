"""What all formats share: opening inputs, delimited tables, data frames, and safe outputs."""
