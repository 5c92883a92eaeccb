"""The content as static web pages."""
