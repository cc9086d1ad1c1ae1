"""The views of the Data and fit tab."""
