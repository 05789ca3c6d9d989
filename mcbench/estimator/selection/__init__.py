"""Hold entries out, weigh the candidates on them, and calibrate the errors."""
