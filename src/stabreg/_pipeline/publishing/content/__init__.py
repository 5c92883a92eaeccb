"""What the booklet and the site say, with nothing on how they look."""
