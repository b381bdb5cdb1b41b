"""The handlers of requests about a document, with one module for each feature."""
