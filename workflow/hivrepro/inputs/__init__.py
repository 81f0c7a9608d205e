"""Reading and checking everything that users write. Nothing here loads NumPy or SymPy."""
