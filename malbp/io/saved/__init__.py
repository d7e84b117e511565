"""The JSON files that malbp writes, and reads back whole."""
