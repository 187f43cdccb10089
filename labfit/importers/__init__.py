"""Files -> tables -> datasets in SI."""
