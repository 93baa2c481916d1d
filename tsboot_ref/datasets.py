"""The bundled series."""
