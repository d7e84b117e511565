"""What the page is sent to show, and the files that it offers."""
