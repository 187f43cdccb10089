"""One module for each kind of dataset: its columns, template, reduction, models and charts."""
