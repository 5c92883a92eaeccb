"""How far a solution can be trusted: the model of signal and noise, the interval, the doubts."""
