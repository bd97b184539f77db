"""The emulated hardware, and all that can be done with it without a picture. Nothing here uses pygame or OpenGL."""

from pathlib import Path

IMPORT_ROOT = Path(__file__).parent.parent  # the folder that holds this package, in a checkout or an installation
