"""The service-load mode of the bogie tab."""
