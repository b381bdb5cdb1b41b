"""Works out which configs a file belongs to and which settings apply, and analyses the file."""
