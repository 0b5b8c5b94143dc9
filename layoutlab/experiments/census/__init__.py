"""The c-cutwidth-minimal tournaments and semi-complete digraphs, up to isomorphism."""
