"""GraphML and GML, which share one meaning for their attributes."""
