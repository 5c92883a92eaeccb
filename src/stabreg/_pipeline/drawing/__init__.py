"""From a table and a layout to a picture."""
