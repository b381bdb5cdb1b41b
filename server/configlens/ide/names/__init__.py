"""Go to definition, find references and rename, for keys and variables."""
