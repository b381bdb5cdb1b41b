"""Editor features, independent of the Language Server Protocol, one module or package each."""
