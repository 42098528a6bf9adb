"""The charts, tables and chapter of a service-load assessment."""
