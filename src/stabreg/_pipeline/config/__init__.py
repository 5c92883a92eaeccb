"""What a configuration may say, and what it means."""
