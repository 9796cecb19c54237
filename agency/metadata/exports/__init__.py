"""A record in other formats. `formats.FORMATS` lists them."""
