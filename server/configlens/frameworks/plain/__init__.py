"""The default framework: configs that follow configlens's own rules."""
