"""One Viewer a tab, and the parts they share."""
