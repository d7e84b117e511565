"""The paper's GA/DE and its rivals, with the decoder that they share."""
