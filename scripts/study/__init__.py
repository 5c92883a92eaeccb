"""The parts of study_auto.py."""
