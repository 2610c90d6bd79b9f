"""Where in their sequences sites stand."""
