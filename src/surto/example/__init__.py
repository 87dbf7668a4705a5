"""The built-in example: a simulated epidemic in fictional towns."""
