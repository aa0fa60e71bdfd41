"""One class for each type of project. `PROJECT_TYPES` in the settings lists them."""
