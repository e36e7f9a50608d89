//! Figures, generic over the plotters backend.
