"""One Dash page for each tab. No page imports another."""
