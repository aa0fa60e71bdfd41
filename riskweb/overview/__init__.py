"""An organisation's sites side by side, and what a budget should pay for."""
