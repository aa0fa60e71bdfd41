"""The rules that bounds cannot express: errors, missing inputs and warnings."""
