"""The parts of the settings: the sidebar's, and one for each tab."""
